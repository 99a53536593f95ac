#include "run/results.hpp"

#include <fmt/format.h>

#include <bit>
#include <numbers>

#include "geometry/roles.hpp"
#include "run/report.hpp"

namespace rarefy {
namespace {

constexpr double standard_gravity = 9.80665;

// Integrals over one of the two openings. Flows are into it, and count particles in units of the
// first species' mass.
struct EndTotals {
  double area = 0;
  double pressure = 0;
  double theta = 0;
  double mass = 0;
  double number = 0;
  Vector3 push{};  // the force beyond that of its own pressure
  double open_area = 0;
  double effusion = 0;  // of the gas at rest behind its open faces
  double slowness = 0;  // the mean of 1 / sqrt(mass) over what it emits, times the area
};

class ResultList {
 public:
  ResultList(const Settings& settings, const Problem& problem, const Communicator& ranks,
             const Solver& solver)
      : settings_(settings),
        region_(*problem.region),
        composition_(problem.composition),
        ranks_(ranks),
        solver_(solver),
        loads_(solver.loads()),
        errors_(solver.state().bounded.order_error.loads),
        roles_(region_, composition_, solver.state().time, settings.results.between),
        copies_(settings.results.copies.value_or(1)) {
    if (roles_.has_two_ends || roles_.has_exhaust) total_ends();
    if (roles_.has_two_ends) add_conductance();
    if (roles_.has_exhaust) add_thrust();
    if (roles_.stream && !roles_.has_two_ends) add_drag(*roles_.stream);
  }

  std::vector<Result> list;

 private:
  using End = Roles::End;

  void add(const char* name, double value, double error) {
    list.push_back(
        {name, value + 0.0, errors_.empty() ? std::nullopt : std::optional(std::abs(error))});
  }

  [[nodiscard]] const Surface& surface_of(std::size_t load) const {
    return *std::ranges::find(region_.surfaces, loads_[load].name, &Surface::name);
  }

  // Of the sum of a part, or of the force along a direction, over the chosen loads.
  [[nodiscard]] double error_of(const std::vector<double>& chosen, int part) const {
    double sum = 0;
    for (std::size_t i = 0; i < loads_.size() && !errors_.empty(); ++i)
      sum += chosen[i] > 0 ? errors_[i][part] : 0;
    return sum;
  }
  [[nodiscard]] double error_along(const std::vector<double>& chosen, const Vector3& along) const {
    double sum = 0;
    for (int axis = 0; axis < 3; ++axis) sum += std::abs(along[axis]) * error_of(chosen, 1 + axis);
    return copies_ * sum;
  }

  // At a face that finds its pressure, the normal stress is p + rho u^2.
  void add_point(const SurfacePoint& point, const Surface& surface, EndTotals& end) const {
    double number = 0;
    double particles = 0;
    double slow_particles = 0;
    const double theta = settings_.gas.gas_constant() * point.temperature;
    for (int s = 0; s < composition_.count(); ++s) {
      number += point.component_mass[s] / composition_.mass(s);
      const Conditions own =
          surface.conditions(point.position, point.normal, solver_.state().time, s);
      const double amount =
          own.pressure + (own.density * theta + std::abs(own.inflow)) / composition_.mass(s);
      particles += amount;
      slow_particles += amount / composition_.root_mass(s);
      end.effusion += point.area * own.density / composition_.mass(s) *
                      std::sqrt(own.temperature / (2 * std::numbers::pi));
    }
    const double stress = -dot(point.force, point.normal);
    const double pressure =
        roles_.pressure_at(surface, point.position, point.normal)
            .value_or((stress + std::sqrt(std::max(
                                    0.0, stress * stress - 4 * point.mass * number * theta))) /
                      2);
    end.area += point.area;
    end.pressure += point.area * pressure;
    end.theta += point.area * theta;
    end.mass += point.area * point.mass;
    end.number += point.area * number;
    end.push = shifted(end.push, point.area, shifted(point.force, pressure, point.normal));
    if (surface.kind == SurfaceKind::open) end.open_area += point.area;
    if (particles > 0) end.slowness += point.area * slow_particles / particles;
  }

  void total_ends() {
    for (std::vector<double>& areas : touched_) areas.resize(loads_.size());
    for (const SurfacePoint& point : solver_.surface_points()) {
      const auto load = static_cast<std::size_t>(point.surface);
      const End end = roles_.end_at(surface_of(load), point.position, point.normal);
      if (end == End::neither) continue;
      add_point(point, surface_of(load), ends_[end == End::upstream ? 0 : 1]);
      touched_[end == End::upstream ? 0 : 1][load] += point.area;
    }
    auto numbers = std::bit_cast<std::array<double, sizeof(ends_) / sizeof(double)>>(ends_);
    ranks_.sum(numbers);
    ends_ = std::bit_cast<decltype(ends_)>(numbers);
    for (std::vector<double>& areas : touched_) ranks_.sum(areas);
  }

  // As a share. In a steady state with no other way out, either end measures it.
  [[nodiscard]] double error_of_flow() const {
    const bool is_balanced =
        settings_.is_steady && settings_.results.between.empty() && roles_.has_two_ends;
    return std::min(error_of(touched_[1], 0), is_balanced ? error_of(touched_[0], 0) : HUGE_VAL) /
           std::abs(ends_[1].mass);
  }

  [[nodiscard]] double error_of_pressure(int end) const {
    double error = 0;
    for (std::size_t i = 0; i < loads_.size() && !errors_.empty(); ++i) {
      if (touched_[end][i] > 0 && surface_of(i).law->shared_unknown() != nullptr)
        error = std::max(error, errors_[i][SurfaceParts::pressure]);
    }
    return error;
  }

  void add_conductance() {
    const auto& [inlet, outlet] = ends_;
    const double difference = inlet.pressure / inlet.area - outlet.pressure / outlet.area;
    const double theta = inlet.theta / inlet.area;
    const double share =
        error_of_flow() + (error_of_pressure(0) + error_of_pressure(1)) / std::abs(difference);
    add("upstream_pressure", inlet.pressure / inlet.area, error_of_pressure(0));
    add("downstream_pressure", outlet.pressure / outlet.area, error_of_pressure(1));
    add("mass_flow", copies_ * outlet.mass, copies_ * outlet.mass * error_of_flow());
    const double conductance = copies_ * outlet.number * theta / difference;
    add("conductance", conductance, conductance * share);

    // The net flux of free molecules through a hole between the two reservoirs.
    const bool are_open = inlet.open_area > 0 && outlet.open_area > 0;
    const double free_flux = are_open ? inlet.effusion / inlet.area - outlet.effusion / outlet.area
                                      : difference * inlet.slowness / inlet.area /
                                            std::sqrt(2 * std::numbers::pi * theta);
    const double area = settings_.results.area.value_or(copies_ * inlet.area);
    const double probability = copies_ * outlet.number / (area * free_flux);
    add("transmission_probability", probability, probability * share);
    list.push_back({"reference_area", area});
  }

  void add_thrust() {
    const Vector3 push = roles_.of_whole(ends_[1].push);
    const double thrust = copies_ * length_of(push);
    const double error = thrust > 0 ? error_along(touched_[1], scaled(copies_ / thrust, push)) : 0;
    add("thrust", thrust, error);
    const double impulse =
        length_of(push) / ends_[1].mass / (settings_.gas.is_si ? standard_gravity : 1);
    add("specific_impulse", impulse, impulse * (error / thrust + error_of_flow()));
  }

  [[nodiscard]] bool is_of_body(std::size_t load) const {
    const Surface& surface = surface_of(load);
    const std::vector<std::string>& named = settings_.results.body;
    if (!named.empty()) return std::ranges::count(named, surface.name) > 0;
    return surface.kind == SurfaceKind::wall &&
           (settings_.grid_kind == GridKind::mesh || surface.key.starts_with("solid"));
  }

  // The stream's own pressure is left out, since a body that stands on a wall is not closed.
  void add_drag(const Roles::Stream& stream) {
    const Vector3 along = scaled(1 / length_of(stream.velocity), stream.velocity);
    std::vector<double> chosen(loads_.size());
    for (std::size_t i = 0; i < loads_.size(); ++i) chosen[i] = is_of_body(i) ? loads_[i].area : 0;
    if (std::ranges::max(chosen) == 0) return;
    std::array<double, 4> sums{};  // the force, and the area that faces the stream
    for (const SurfacePoint& point : solver_.surface_points()) {
      if (chosen[static_cast<std::size_t>(point.surface)] == 0) continue;
      for (int axis = 0; axis < 3; ++axis)
        sums[axis] += point.area * (point.force[axis] + stream.pressure * point.normal[axis]);
      sums[3] += point.area * std::max(0.0, -dot(point.normal, along));
    }
    ranks_.sum(sums);
    const Vector3 force = scaled(copies_, roles_.of_whole({sums[0], sums[1], sums[2]}));
    const double area = settings_.results.area.value_or(copies_ * sums[3]);
    const double dynamic = stream.density * dot(stream.velocity, stream.velocity) / 2 * area;
    const auto add_force = [&](const std::string& name, const Vector3& direction) {
      const double error = error_along(chosen, roles_.of_whole(direction));
      add(name.c_str(), dot(force, direction), error);
      if (area > 0)
        add((name + "_coefficient").c_str(), dot(force, direction) / dynamic, error / dynamic);
    };
    Vector3 up = cross({0, 0, 1}, along);
    up = length_of(up) > 1e-9 ? scaled(1 / length_of(up), up) : Vector3{0, 1, 0};
    add_force("drag", along);
    add_force("lift", up);
    if (region_.dimensions == 3) add_force("side_force", cross(along, up));
    if (area > 0) list.push_back({"reference_area", area});
  }

  const Settings& settings_;
  const Region& region_;
  const Composition& composition_;
  const Communicator& ranks_;
  const Solver& solver_;
  std::vector<SurfaceReport> loads_;
  const std::vector<SurfaceParts::Values>& errors_;
  Roles roles_;
  double copies_;
  std::array<EndTotals, 2> ends_{};
  std::array<std::vector<double>, 2> touched_;  // the area that each load has in each
};

std::string scope_of(const Settings& settings) {
  if (settings.results.copies)
    return fmt::format("of {} copies of the model", *settings.results.copies);
  const bool has_mirror = std::ranges::any_of(settings.surfaces, [](const SurfaceSettings& one) {
    return one.given && one.kind == SurfaceKind::symmetry;
  });
  return has_mirror ? "of the modelled part alone; results.copies gives the whole's"
                    : "of the device";
}

}  // namespace

std::vector<Result> results_of(const Settings& settings, const Problem& problem,
                               const Communicator& ranks, const Solver& solver) {
  if (!problem.region || std::ranges::none_of(problem.region->surfaces, is_opening)) return {};
  return ResultList(settings, problem, ranks, solver).list;
}

std::string describe_results(const Settings& settings, const Summary& summary) {
  if (summary.results.empty()) return {};
  const bool is_planar = settings.grid.dimensions < 3 && !settings.is_axisymmetric;
  std::string text = fmt::format("Results   {}{}", scope_of(settings),
                                 is_planar && settings.gas.is_si ? " (1 m deep)" : "");
  for (const auto& [name, value, error] : summary.results) {
    const bool in_litres = settings.gas.is_si && name == "conductance";
    const double unit = in_litres ? 1e-3 : 1;
    text += fmt::format(
        "\n  {:<25}{:.5g}{}{}", name, value / unit,
        error.value_or(0) > 0 ? fmt::format(" +- {:.2g}", error.value_or(0) / unit) : "",
        in_litres ? " L/s" : unit_of(settings, name));
  }
  return text;
}

}  // namespace rarefy
