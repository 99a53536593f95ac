#include "initial/surface_survey.hpp"

#include <numbers>

#include "numerics/root.hpp"
#include "surfaces/thermal_wall.hpp"

namespace rarefy {
namespace {

// The share of what arrives that a site takes away.
double absorbed_share(const Surface& surface, const Conditions& given) {
  if (surface.kind == SurfaceKind::wall) return given.sticking;
  return surface.takes_mass ? 1 : 0;
}

// Of the gas that it would be in balance with; negative if any will do.
double balanced_density(const Surface& surface, const Conditions& given) {
  if (surface.kind == SurfaceKind::open) return given.density;
  if (surface.joint == &Conditions::pressure) return 0;
  const bool has_pressure =
      surface.kind == SurfaceKind::pressure ? surface.takes_mass : given.pressure > 0;
  return has_pressure ? given.pressure / (absorbed_share(surface, given) * given.temperature) : -1;
}

bool gives_temperature(const Surface& surface, const Conditions& given) {
  const bool returns = surface.kind != SurfaceKind::wall ||
                       (given.sticking < 1 && (given.accommodation > 0 || surface.takes_slip));
  return surface.emits && (returns || given.inflow != 0 || given.pressure > 0);
}

}  // namespace

SurfaceSurvey::SurfaceSurvey(const Region& region, double end, int species, Composition composition)
    : region_(region),
      end_(end),
      species_(species),
      composition_(std::move(composition)),
      outlet_pressures_(region.pockets.size()),
      guesses_(region.pockets.size()) {
  struct Mean {
    double weight = 0;
    double absorbing_area = 0;
    double temperature = 0;
    Vector3 velocity{};
  };
  std::vector<Mean> means(region.pockets.size());
  region.sample(end, species, [&](const SurfaceSite& site, double time, const Conditions& given) {
    const Surface& surface = region.surfaces[site.surface];
    const double balanced = balanced_density(surface, given);
    emits = emits || (gives_temperature(surface, given) && balanced != 0);
    largest_flux = std::max(largest_flux, std::abs(given.inflow));
    largest_density = std::max(largest_density, balanced);
    if (balanced < 0) largest_sticking = std::max(largest_sticking, given.sticking);
    added_density = std::max(added_density, given.inflow * end * region.areas[site.surface] /
                                                region.pockets[site.pocket].volume);
    if (time > 0) return;
    if (surface.joint == &Conditions::pressure)
      outlet_pressures_[site.pocket] += site.area * given.pressure;

    const bool closed = region.pockets[site.pocket].is_closed(species);
    const double absorbed = absorbed_share(surface, given);
    const double fed =
        std::max(0.0, given.inflow) * std::sqrt(2 * std::numbers::pi / given.temperature);
    const double weight =
        site.area * (closed ? given.accommodation : absorbed * std::max(0.0, balanced) + fed);
    Mean& mean = means[site.pocket];
    mean.absorbing_area += site.area * absorbed;
    mean.weight += weight;
    mean.temperature += weight * given.temperature;
    // Walls across an axis keep the gas from moving along it.
    for (int axis = 0; axis < 3; ++axis) {
      if (!closed || region.is_endless(axis)) mean.velocity[axis] += weight * given.velocity[axis];
    }
  });
  for (std::size_t i = 0; i < means.size(); ++i) {
    const auto& [weight, absorbing_area, temperature, velocity] = means[i];
    if (absorbing_area > 0) outlet_pressures_[i] /= absorbing_area;
    if (weight == 0) continue;
    guesses_[i] = {absorbing_area > 0 ? weight / absorbing_area : 1, scaled(1 / weight, velocity),
                   scaled(temperature / weight, {1, 1, 1})};
    if (absorbing_area > 0) fed_density_ = std::max(fed_density_, weight / absorbing_area);
  }
}

// The temperatures are this species' R T.
double SurfaceSurvey::free_temperature(const SurfaceSite& site, double time, const Conditions& own,
                                       double around, const std::vector<double>& densities) const {
  const Surface& surface = region_.surfaces[site.surface];
  std::vector<Conditions> each(composition_.count(), own);
  for (int s = 0; s < composition_.count(); ++s) {
    if (s != species_) each[s] = surface.conditions(site.position, site.normal, time, s);
    each[s].velocity = {};
    each[s].internal_degrees = composition_.degrees(s);
  }
  const auto excess = [&](double theta) {
    double total = 0;
    for (int s = 0; s < composition_.count(); ++s) {
      const double ratio = composition_.mass(species_) / composition_.mass(s);
      HalfMoments arriving;
      arriving.add(densities[s], HalfMoments::of_maxwellian({}, ratio * around));
      each[s].temperature = ratio * theta;
      total += surface.law->imbalance(each[s], arriving);
    }
    return total;
  };
  // Far above the gas's temperature a scattering law may be no longer monotonic.
  double hottest = 2 * own.temperature;
  while (excess(hottest) > 0 && hottest < own.temperature / ThermalWall::coldest_share)
    hottest *= 2;
  const double coldest = ThermalWall::coldest_share * own.temperature;
  return excess(coldest) == 0 ? own.temperature : root_of_falling(excess, coldest, hottest);
}

// A first guess of a steady wall counts only as far as it is near that temperature.
void SurfaceSurvey::for_each_maxwellian(
    const std::vector<double>& densities,
    const std::function<void(const Gaussian<double>&)>& visit) const {
  double known = 0;
  region_.sample(0, species_,
                 [&](const SurfaceSite& site, double /*time*/, const Conditions& given) {
                   const Surface& surface = region_.surfaces[site.surface];
                   if (!surface.is_thermal && gives_temperature(surface, given))
                     known = std::max(known, given.temperature);
                 });
  region_.sample(
      end_, species_, [&](const SurfaceSite& site, double time, const Conditions& given) {
        const Surface& surface = region_.surfaces[site.surface];
        if (!gives_temperature(surface, given)) return;
        double theta = given.temperature;
        if (surface.is_thermal) {
          const double around = known > 0 ? known : theta;
          const double estimate =
              std::max(around / 2, free_temperature(site, time, given, around, densities));
          theta = std::max(estimate, end_ > 0 ? theta : std::min(theta, 1.5 * estimate));
        }
        visit({balanced_density(surface, given), given.velocity, {theta, theta, theta}});
      });
}

}  // namespace rarefy
