#include "geometry/region.hpp"

#include <numbers>
#include <numeric>

namespace rarefy {

void Pocket::meet(const Surface& surface, const Vector3& normal) {
  for (int axis = 0; axis < 3; ++axis) {
    if (surface.takes_slip || std::abs(normal[axis]) > 1e-12)
      keeps[Contents::momentum + axis] = false;
  }
  if (surface.takes_energy) keeps[Contents::energy] = false;
  if (surface.takes_mass) keeps[Contents::mass] = false;
  open_to |= surface.takes_species;
  has_only_mirrors = has_only_mirrors && !surface.emits;
}

std::vector<Index> Region::walls_of(int surface) const {
  std::vector<Index> own;
  for (Index wall = 0; wall < std::ssize(wall_surfaces); ++wall) {
    if (wall_surfaces[wall] == surface) own.push_back(wall);
  }
  return own;
}

void Region::sample(double end, int species, const Visit& visit) const {
  const Index count =
      std::clamp<Index>(20000 / std::max<Index>(1, std::ssize(wall_surfaces)), 16, 2000);
  for (Index wall = 0; wall < std::ssize(wall_surfaces); ++wall) {
    const Surface& surface = surfaces[wall_surfaces[wall]];
    const std::vector<SurfaceSite> sites = sites_on(wall);
    for (const double time : surface.telling_times(end)) {
      const SideConditions held = conditions_on(wall, time, species);
      for (std::size_t i = 0; i < sites.size(); ++i) visit(sites[i], time, held.at_points[i]);
    }
    // Multiples of the golden ratio, which no period hides from.
    for (Index i = 1; i < count && surface.varies; ++i) {
      const double time =
          i == 1 ? end : end * std::fmod(static_cast<double>(i) * std::numbers::phi, 1);
      for (const SurfaceSite& site : sites)
        visit(site, time, surface.conditions(site.position, site.normal, time, species));
    }
  }
}

// A quantity's misfit is judged by how much the sides' means of it differ.
std::vector<Region::Unresolved> Region::unresolved(int surface, double time, int species) const {
  constexpr double poor_fit = 0.25;
  const std::vector<Index> own = walls_of(surface);
  std::vector<SideConditions> fits;
  std::vector<double> side_areas;
  for (const Index wall : own) {
    fits.push_back(conditions_on(wall, time, species));
    double& area = side_areas.emplace_back();
    for (const SurfaceSite& site : sites_on(wall)) area += site.area;
  }
  std::vector<Unresolved> list;
  for (std::size_t k = 0; k < Conditions::keys.size() && own.size() > 1; ++k) {
    double total = 0;
    double misfit = 0;
    std::size_t worst = 0;
    for (std::size_t i = 0; i < fits.size(); ++i) {
      total += fits[i].integrals[k];
      misfit += fits[i].misfits[k];
      if (fits[i].misfits[k] > fits[worst].misfits[k]) worst = i;
    }
    const double mean = total / std::reduce(side_areas.begin(), side_areas.end());
    double variation = 0;
    for (std::size_t i = 0; i < fits.size(); ++i)
      variation += std::abs(fits[i].integrals[k] - mean * side_areas[i]);
    if (misfit > poor_fit * variation + 1e-9 * std::abs(total))
      list.push_back({Conditions::keys[k], sites_on(own[worst])[side_points / 2].position});
  }
  return list;
}

}  // namespace rarefy
