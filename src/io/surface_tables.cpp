#include "io/surface_tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>
#include <numeric>

namespace rarefy {
std::string csv_cell(const std::string& text) {
  if (text.find_first_of(",\"") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

namespace {

std::vector<SurfacePoint> gathered(const std::vector<SurfacePoint>& own,
                                   const Communicator& ranks) {
  using Numbers = std::array<double, sizeof(SurfacePoint) / sizeof(double)>;
  std::vector<double> flat;
  for (const SurfacePoint& point : own)
    std::ranges::copy(std::bit_cast<Numbers>(point), std::back_inserter(flat));
  flat = ranks.gather(flat);
  std::vector<SurfacePoint> all;
  Numbers numbers{};
  for (std::size_t i = 0; i < flat.size(); i += numbers.size()) {
    std::copy_n(&flat[i], numbers.size(), numbers.begin());
    all.push_back(std::bit_cast<SurfacePoint>(numbers));
  }
  return all;
}

}  // namespace

std::string surface_table(const std::vector<SurfacePoint>& points,
                          const std::vector<SurfaceReport>& loads, const Composition& composition,
                          const Communicator& ranks) {
  std::vector<SurfacePoint> all = gathered(points, ranks);
  std::ranges::stable_sort(all, {}, [](const SurfacePoint& p) {
    const bool faces_axis = std::ranges::count(p.normal, 0) == 2;
    if (!faces_axis)
      return std::tuple(p.surface, Vector3{2}, p.position[0], p.position[1], p.position[2]);
    return std::tuple(p.surface, p.normal, p.position[2], p.position[1], p.position[0]);
  });
  std::string text =
      "surface,x,y,z,normal_x,normal_y,normal_z,area,pressure,shear,shear_x,shear_y,shear_z,heat_"
      "flux,mass_flux,temperature";
  const int components = composition.is_mixture() ? composition.count() : 0;
  for (int s = 0; s < components; ++s)
    text += ',' + csv_cell("mass_flux_" + composition.species[s].name);
  text += '\n';
  for (const SurfacePoint& point : all) {
    const double pressure =
        -std::inner_product(point.force.begin(), point.force.end(), point.normal.begin(), 0.0);
    Vector3 shear = point.force;
    for (int axis = 0; axis < 3; ++axis) shear[axis] += pressure * point.normal[axis];
    text += fmt::format("{},{},{},{},{},{},{},{},{},{}",
                        csv_cell(loads[static_cast<std::size_t>(point.surface)].name),
                        fmt::join(point.position, ","), fmt::join(point.normal, ","), point.area,
                        pressure, std::hypot(shear[0], shear[1], shear[2]), fmt::join(shear, ","),
                        point.heat, point.mass, point.temperature);
    for (int s = 0; s < components; ++s) text += fmt::format(",{}", point.component_mass[s]);
    text += '\n';
  }
  return text;
}

std::string load_headings(const std::vector<SurfaceReport>& loads, const Composition& composition) {
  std::string text;
  for (const SurfaceReport& load : loads) {
    for (const char* const part : {"_mass", "_force_x", "_force_y", "_force_z", "_energy"})
      text += ',' + csv_cell(load.name + part);
    for (int s = 0; s < composition.count() && composition.is_mixture(); ++s)
      text += ',' + csv_cell(load.name + "_mass_" + composition.species[s].name);
  }
  return text;
}

std::string load_cells(const std::vector<SurfaceReport>& loads) {
  std::string text;
  for (const SurfaceReport& load : loads) {
    text += fmt::format(",{},{},{}", load.mass, fmt::join(load.force, ","), load.energy);
    for (const double mass : load.component_mass) text += fmt::format(",{}", mass);
  }
  return text;
}

}  // namespace rarefy
