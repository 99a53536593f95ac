#include "bounded/readings.hpp"

namespace rarefy {

Readings::Readings(const Geometry& geometry, double gas_constant)
    : geometry_(geometry), gas_constant_(gas_constant) {
  for (const Surface& surface : geometry.region.surfaces) {
    const auto named = std::ranges::find(names_, surface.name);
    load_of_surface_.push_back(static_cast<int>(named - names_.begin()));
    if (surface.name.empty()) continue;
    if (named == names_.end()) {
      names_.push_back(surface.name);
      kinds_.push_back({surface.kind == SurfaceKind::wall});
    }
    Sites::Kind& kind = kinds_[load_of_surface_.back()];
    kind.takes_mass = kind.takes_mass || surface.takes_mass;
    kind.is_thermal = kind.is_thermal || surface.is_thermal;
  }
}

namespace {

double internal_outflow_at(const Discretisation& space, Index site, int s) {
  const int internal = space.composition.internal_part(s);
  if (internal < 0) return 0;
  return space.composition.degrees(s) / 2 * space.transports[internal]->tally(site).net[0] *
         space.species[s].density_unit / std::pow(space.species[s].frame.scale, 3);
}

// The common R T. Where the species differ, each counts by how many of its particles arrive.
double temperature_at_site(const Discretisation& space, Index site) {
  const SurfaceKind kind = space.geometry.region.surfaces[space.geometry.sites[site].surface].kind;
  const bool may_differ = kind == SurfaceKind::symmetry || kind == SurfaceKind::pressure;
  double mean = 0;
  double weights = 0;
  for (int s = 0; s < (may_differ ? space.count() : 1); ++s) {
    const Contents::Low arriving = space.transports[s]->tally(site).arriving;
    const double weight =
        std::max(1e-300, space.species[s].number * arriving[0] / space.composition.root_mass(s));
    weights += weight;
    mean += weight / weights *
            (space.composition.mass(s) * space.walls(s).temperature(site, arriving) - mean);
  }
  return mean;
}

void add_row(const Invariants& values, double temperature, std::vector<double>& rows) {
  rows.insert(rows.end(), values.begin(), values.end());
  rows.insert(rows.end(), {temperature, 0, 0});
}

}  // namespace

Invariants outflow_at(const Discretisation& space, Index site, int species) {
  const Discretisation::Species& own = space.species[species];
  Contents::Low net = space.transports[species]->tally(site).net;
  for (double& value : net) value *= own.density_unit / own.frame.scale;
  Invariants outflow = invariants_of(net.data(), own.frame);
  outflow[4] += internal_outflow_at(space, site, species);
  return outflow;
}

Invariants outflow_at(const Discretisation& space, Index site) {
  Invariants total{};
  for (int s = 0; s < space.count(); ++s) add_to(total, outflow_at(space, site, s));
  return total;
}

std::vector<SurfacePoint> Readings::surface_points(const Iteration& iteration) const {
  const Discretisation& space = iteration.space;
  std::vector<SurfacePoint> points;
  for (Index i = 0; i < std::ssize(geometry_.sites); ++i) {
    const SurfaceSite& site = geometry_.sites[i];
    const auto [mass, x, y, z, energy] = outflow_at(space, i);
    const Vector3& u = space.walls(0).conditions(i).velocity;
    points.push_back({static_cast<double>(load_of_surface_[site.surface]),
                      site.position,
                      site.normal,
                      site.area,
                      mass,
                      {x, y, z},
                      energy,
                      energy - dot(u, {x, y, z}) + mass * dot(u, u) / 2,
                      temperature_at_site(space, i) / gas_constant_,
                      0});
    for (int s = 0; s < space.count(); ++s) {
      points.back().internal_energy += internal_outflow_at(space, i, s);
      points.back().component_mass[s] = space.count() > 1 ? outflow_at(space, i, s)[0] : mass;
    }
  }
  return points;
}

std::vector<SurfaceReport> Readings::loads(const Iteration& iteration) const {
  const int components = iteration.space.count() > 1 ? iteration.space.count() : 0;
  const std::size_t columns = 2 + SurfaceParts::list.size() + components;
  std::vector<double> sums(columns * names_.size());
  for (const SurfacePoint& point : surface_points(iteration)) {
    double* sum = &sums[columns * static_cast<std::size_t>(point.surface)];
    *sum++ += point.area;
    for (const double value : SurfaceParts::of({{{}, 0, point.mass, point.force, point.energy},
                                                -dot(point.force, point.normal),
                                                point.temperature,
                                                cross(point.position, point.force)}))
      *sum++ += point.area * value;
    *sum++ += point.area * point.internal_energy;
    for (int s = 0; s < components; ++s) *sum++ += point.area * point.component_mass[s];
  }
  geometry_.domain.ranks.sum(sums);
  std::vector<SurfaceReport> list;
  for (std::size_t i = 0; i < names_.size(); ++i) {
    const double area = sums[columns * i];
    SurfaceParts::Values values{};
    std::copy_n(&sums[columns * i + 1], values.size(), values.begin());
    SurfaceReport& report = list.emplace_back(SurfaceParts::report(names_[i], area, values));
    const double* const rest = &sums[columns * i + 1 + values.size()];
    report.internal_energy = *rest;
    report.component_mass.assign(rest + 1, rest + 1 + components);
    for (int axis = 1; axis < 3 && geometry_.region.is_axisymmetric; ++axis)
      report.force[axis] = report.torque[axis] = 0;
    if (area == 0) continue;
    report.pressure /= area;
    report.temperature /= area;
  }
  return list;
}

Observation Readings::observe(const Iteration& iteration) const {
  const Discretisation& space = iteration.space;
  const int components = space.count() > 1 ? space.count() : 0;
  Observation result;
  for (Index place = 0; place < geometry_.points(); ++place) {
    EachSpecies<Invariants> own;
    Invariants total{};
    for (int s = 0; s < space.count(); ++s) {
      const Contents::Low c =
          space.contents.low_of(iteration.latest() + space.rows_start(s) + place * space.stride);
      own[s] = invariants_of(c.data(), space.species[s].frame);
      for (double& value : own[s]) value *= space.species[s].density_unit;
      add_to(total, own[s]);
    }
    add_row(total, 0, result.gas);
    for (int s = 0; s < components; ++s) add_row(own[s], 0, result.gas);
  }
  for (const SurfacePoint& point : surface_points(iteration)) {
    const auto& [x, y, z] = point.force;
    add_row({point.mass, x, y, z, point.energy}, point.temperature, result.surfaces);
    for (int s = 0; s < components; ++s) add_row({point.component_mass[s]}, 0, result.surfaces);
  }
  return result;
}

OrderError Readings::compare(const Iteration& iteration, const Observation& other,
                             const Negligible& negligible) const {
  Sites sites{{}, {}, kinds_, gas_constant_, geometry_.region.is_axisymmetric};
  for (Index element = 0; element < geometry_.count(); ++element) {
    for (int point = 0; point < iteration.space.points; ++point) {
      sites.gas.push_back({geometry_.position(element, point),
                           geometry_.elements[element].volume * geometry_.share(element, point)});
    }
  }
  for (const SurfacePoint& point : surface_points(iteration)) {
    sites.surfaces.push_back(
        {point.position, point.normal, point.area, static_cast<int>(point.surface)});
  }
  const Discretisation& space = iteration.space;
  const Communicator& ranks = geometry_.domain.ranks;
  const Observation own = observe(iteration);
  if (space.count() == 1) return discrepancy(own, other, sites, negligible, ranks);

  const int views = space.count() + 1;
  double number = 0;
  double mass = 0;
  for (int s = 0; s < space.count(); ++s) {
    number += space.species[s].number * iteration.measured().densities[s];
    mass += space.species[s].number * iteration.measured().densities[s] * space.composition.mass(s);
  }
  sites.gas_constant *= number / mass;
  OrderError error =
      discrepancy(own.view(0, views), other.view(0, views), sites, negligible, ranks);
  sites.variation = variation_of(own.view(0, views), sites, ranks);
  for (int s = 0; s < space.count(); ++s) {
    for (Sites::Kind& kind : sites.kinds) kind.takes_mass = false;
    for (int i = 0; i < std::ssize(geometry_.region.surfaces); ++i) {
      if (geometry_.region.surfaces[i].takes_species[s])
        sites.kinds[load_of_surface_[i]].takes_mass = true;
    }
    sites.species = s;
    OrderError one;
    one.loads.resize(kinds_.size());
    if (space.is_present(s) && iteration.measured().densities[s] > 1e-4)
      one = discrepancy(own.view(s + 1, views), other.view(s + 1, views), sites, negligible, ranks);
    one.loads.insert(one.loads.begin(), error.loads.begin(), error.loads.end());
    error.loads = one.loads;
    if (one.weighed > error.weighed) error = one;
  }
  return error;
}

}  // namespace rarefy
