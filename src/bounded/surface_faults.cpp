#include "bounded/surface_faults.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "bounded/readings.hpp"
#include "surfaces/thermal_wall.hpp"

namespace rarefy {

namespace {

// How many times too much a site is asked for, and the message.
using Fault = std::pair<double, std::string>;

Fault suction_at(const Discretisation& space, Index i, int s) {
  const Conditions& given = space.walls(s).conditions(i);
  const SurfaceSite& site = space.geometry.sites[i];
  const Surface& surface = space.geometry.region.surfaces[site.surface];
  const double arrived = space.transports[s]->tally(i).arriving[0] * space.species[s].density_unit /
                         space.species[s].frame.scale;
  const double available =
      std::max(1e-300, (1 - given.sticking) * arrived +
                           given.pressure / std::sqrt(2 * std::numbers::pi * given.temperature));
  if (surface.kind == SurfaceKind::pressure) {
    if (given.inflow >= 0 || space.walls(s).emission(i).density > 0) return {};
    return {2, fmt::format("{}.{}: even a vacuum at this face would not draw so much; remove less",
                           surface.key, surface.flow_key)};
  }
  if (-given.inflow <= available) return {};
  return {-given.inflow / available,
          fmt::format(
              "{}.{}: the wall is to remove {:.4g}{}{}, but only {:.4g} arrives there, so no such "
              "flow exists; remove less, or use an open face",
              surface.key, surface.flow_key, -given.inflow,
              space.count() > 1 ? " of " + space.composition.species[s].name : "",
              space.geometry.domain.grid.describe(site.position), available)};
}

// An adiabatic wall may meet a limit where next to no gas arrives, and does no harm there.
Fault temperature_at(const Discretisation& space, Index i) {
  const Conditions& given = space.walls(0).conditions(i);
  const SurfaceSite& site = space.geometry.sites[i];
  const Surface& surface = space.geometry.region.surfaces[site.surface];
  if (!surface.is_thermal || (given.heat_flux == 0 && given.radiance == 0)) return {};
  const double unit = std::pow(space.frame.scale, -2);
  const double temperature = space.walls(0).temperature(i, {});
  const std::string at = space.geometry.domain.grid.describe(site.position);
  if (temperature > 0.999 * Walls::hottest * unit)
    return {2,
            fmt::format(
                "{}.temperature: the wall gets too hot{} for the frame in velocity; give a higher "
                "first guess here, and leave out any velocity.scale; or supply less heat",
                surface.key, at)};
  if (given.heat_flux < 0 &&
      temperature < 1.001 * ThermalWall::coldest_share * std::max(unit, given.temperature))
    return {2, fmt::format(
                   "{}: the wall is to take more heat{} than the gas can bring, even at absolute "
                   "zero; take less",
                   surface.key, at)};
  return {};
}

}  // namespace

std::string impossible_demand(const Iteration& iteration) {
  const Discretisation& space = iteration.space;
  Fault worst{1.001, ""};
  for (Index i = 0; i < std::ssize(space.geometry.sites); ++i) {
    for (int s = 0; s <= space.count(); ++s) {
      const Fault fault = s < space.count() ? suction_at(space, i, s) : temperature_at(space, i);
      if (fault.first > worst.first) worst = fault;
    }
  }
  const Communicator& ranks = space.geometry.domain.ranks;
  const double speaker = ranks.max(worst.first == ranks.max(worst.first) ? ranks.rank() : 0);
  ranks.broadcast(worst.second, static_cast<int>(speaker));
  return worst.second;
}

std::string gas_enters_by_outlet(const Iteration& iteration) {
  const Geometry& geometry = iteration.space.geometry;
  const std::vector<Surface>& surfaces = geometry.region.surfaces;
  std::vector<double> flows(surfaces.size());
  for (Index i = 0; i < std::ssize(geometry.sites); ++i)
    flows[geometry.sites[i].surface] += geometry.sites[i].area * outflow_at(iteration.space, i)[0];
  geometry.domain.ranks.sum(flows);
  const Discretisation::Species& first = iteration.space.species[0];
  for (std::size_t i = 0; i < surfaces.size(); ++i) {
    const double least =
        1e-6 * geometry.region.areas[i] * first.density_unit / (first.number * first.frame.scale);
    if (surfaces[i].joint == &Conditions::pressure &&
        flows[i] < -std::max(least, 1e-3 * std::ranges::max(flows)))
      return fmt::format(
          "{}.fractions: gas enters by this face, which without fractions is an outlet and can "
          "only copy the gas inside. Give them",
          surfaces[i].key);
  }
  return {};
}

std::string pressure_lost_at_open_faces(const Iteration& iteration) {
  constexpr double much_lost = 0.2;
  constexpr double thick = 10;
  const Geometry& geometry = iteration.space.geometry;
  const Region& region = geometry.region;
  const auto for_each_open_site = [&](const auto& visit) {
    for (Index i = 0; i < std::ssize(geometry.sites); ++i) {
      if (region.surfaces[geometry.sites[i].surface].kind != SurfaceKind::open) continue;
      double pressure = 0;
      for (int s = 0; s < iteration.space.count(); ++s) {
        const Conditions& given = iteration.space.walls(s).conditions(i);
        pressure += given.density * given.temperature;
      }
      const Vector3& velocity = iteration.space.walls(0).conditions(i).velocity;
      visit(i, pressure, dot(velocity, velocity));
    }
  };
  // The highest and the lowest given pressure, negated, and the largest given speed, squared.
  std::array<double, 3> extremes{0, -HUGE_VAL, 0};
  for_each_open_site([&](Index, double given, double speed) {
    extremes = {std::max(extremes[0], given), std::max(extremes[1], -given),
                std::max(extremes[2], speed)};
  });
  geometry.domain.ranks.max(extremes);
  const double highest = extremes[0];
  const double lowest = -extremes[1];
  // A flow that chokes does not feel the lower pressure.
  if (!(highest > (1 + 1e-9) * lowest && highest < 2 * lowest) || extremes[2] > 0) return {};

  std::array<double, 4> sums{};  // the area and the normal force, at the high end and the low
  for_each_open_site([&](Index i, double given, double) {
    const Invariants out = outflow_at(iteration.space, i);
    const double inside = -dot(geometry.sites[i].normal, {out[1], out[2], out[3]});
    double* const sum = &sums[2 * given > highest + lowest ? 0 : 2];
    sum[0] += geometry.sites[i].area;
    sum[1] += geometry.sites[i].area * (inside - given);
  });
  geometry.domain.ranks.sum(sums);
  const double lost = (sums[3] / sums[2] - sums[1] / sums[0]) / (highest - lowest);
  const double mouth =
      std::pow(std::min(sums[0], sums[2]),
               region.is_axisymmetric ? 0.5 : 1.0 / std::max(1, region.dimensions - 1));
  const double thickness = iteration.thickness() * mouth / region.width;
  if (region.dimensions == 1 || !(lost > much_lost) || thickness < thick) return {};
  return fmt::format(
      "{:.0f}% of the pressure difference is lost at the open faces, which are mouths of "
      "reservoirs and do not hold their pressure, so the flow is too small. Use kind = "
      "\"pressure\", or add the reservoirs to the domain",
      100 * std::min(lost, 1.0));
}

}  // namespace rarefy
