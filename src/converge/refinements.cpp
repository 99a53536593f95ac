#include "converge/refinements.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "deck/limits.hpp"
#include "deck/problem.hpp"

namespace rarefy {
namespace {

template <class T>
std::string assign(const char* key, const T& value) {
  return fmt::format("{}={}", key, value);
}

// Half as much again, or at the limit a third less, whose change is then an overestimate.
int refined(int order, int limit) {
  const int higher = order + std::max(4, order / 4 * 2);
  return order + 2 <= limit ? std::min(higher, limit) : order - order / 3;
}

// A fixed explicit step must follow its stability limit.
void shorten_step(const Settings& settings, Refinement& refinement) {
  if (settings.time.step && !settings.has_elements() && !settings.grid.homogeneous())
    refinement.overrides.push_back(assign("time.step", *settings.time.step / 1.5));
}

Refinement of_order(const Settings& settings, int final_order) {
  const OrderOptions& rule = settings.order;
  Refinement result{
      "order", rule.tolerance ? "lower adapt.order.tolerance" : "raise velocity.order", {}};
  if (settings.climbs()) result.advice = "lower steady.accuracy";
  if (settings.has_elements()) {
    const int order = refined(final_order, limits::order_on_elements[settings.grid.dimensions - 1]);
    result.overrides = {assign("velocity.order", order)};
    if (const std::optional<int> given = settings.velocity.directions) {
      const Index more = std::max(*given * (order + 2) / (final_order + 2), order + 4);
      result.overrides.push_back(
          assign("velocity.directions", std::min<Index>(limits::directions, round_up(more, 4))));
      result.advice += ", and velocity.directions";
    }
    return result;
  }
  const int order = refined(settings.velocity.order, max_order);
  const auto raised = [&](int bound) {
    return std::clamp(bound + order - settings.velocity.order, 2, max_order);
  };
  result.overrides = {assign("velocity.order", order)};
  if (rule.enabled) {
    result.overrides.push_back(assign("adapt.order.min", raised(rule.min)));
    result.overrides.push_back(assign("adapt.order.max", raised(rule.max)));
  }
  if (rule.tolerance)
    result.overrides.push_back(assign("adapt.order.tolerance", *rule.tolerance / 10));
  shorten_step(settings, result);
  return result;
}

Refinement of_collision_order(const Settings& settings, int final_order) {
  Refinement result{"collision_order", "raise velocity.collision_order", {}};
  const int order = settings.velocity.collision_order;
  const int highest = std::max(final_order, settings.has_elements() ? 0 : settings.highest_order());
  if (settings.gas.collides() && order < highest)
    result.overrides = {
        assign("velocity.collision_order", std::min(highest, refined(order, max_collision_order)))};
  return result;
}

// Elements are refined within themselves, so that the coarse answer is exact as a guess.
Refinement of_grid(const Settings& settings) {
  const Grid& grid = settings.grid;
  if (grid.mesh) {
    const int degree = grid.mesh->degree;
    const bool is_highest = degree == CardinalPoints::highest_degree[grid.dimensions - 1];
    return {"grid",
            is_highest ? "use smaller elements" : "raise space.degree, or use smaller elements",
            {assign("space.degree", is_highest ? degree - 1 : degree + 1)}};
  }
  if (!grid.elements) {
    Refinement result{"grid", "raise space.points", {}};
    if (grid.size() == 1) return result;
    std::vector<Index> points(grid.points.begin(), grid.points.begin() + grid.dimensions);
    for (Index& count : points) count = count == 1 ? 1 : round_up(count + count / 2, 2);
    result.overrides = {fmt::format("space.points=[{}]", fmt::join(points, ","))};
    shorten_step(settings, result);
    return result;
  }
  if (grid.elements->degree < 6)
    return {"grid",
            "raise space.degree or space.elements",
            {assign("space.degree", grid.elements->degree + 1)}};
  std::vector<std::string> axes;
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    const std::vector<double>& edges = grid.elements->edges[axis];
    std::vector<double> halved{edges[0]};
    for (std::size_t i = 1; i < edges.size(); ++i)
      halved.insert(halved.end(), {(edges[i - 1] + edges[i]) / 2, edges[i]});
    axes.push_back(fmt::format("[{}]", fmt::join(halved, ",")));
  }
  return {"grid", "raise space.elements", {fmt::format("space.edges=[{}]", fmt::join(axes, ","))}};
}

Refinement of_step(const Settings& settings, const State& state) {
  if (settings.is_steady) {
    return {"iteration",
            "lower steady.tolerance",
            {assign("steady.tolerance", std::max(1e-13, settings.steady.tolerance / 30))}};
  }
  const TimeOptions& time = settings.time;
  if (state.step == 0) return {"time_step", "", {}};
  if (time.step) return {"time_step", "lower time.step", {assign("time.step", *time.step / 2)}};
  if (!settings.has_elements() && state.periodic.exponential_steps < state.step) {
    double step = time.end / static_cast<double>(state.step);
    if (state.periodic.exponential_steps > 0) {  // they make the mean longer than the other steps
      const Frame frame{
          settings.velocity.center.value(),
          settings.velocity.scale.value() * std::sqrt(settings.gas.composition().lightest())};
      step = std::min(step, time.courant() / RateModel(state.order.order)(settings.grid, frame));
    }
    return {"time_step", "lower time.cfl, or give a time.step", {assign("time.step", step / 2)}};
  }
  if (!settings.has_elements() && !settings.gas.collides() && !acceleration_of(settings))
    return {"time_step", "", {}};  // the flight was exact
  return {"time_step",
          "lower time.tolerance",
          {assign("time.tolerance", std::max(1e-12, time.allowed_error() / 100))}};
}

}  // namespace

std::array<Refinement, 4> refinements_of(const Settings& settings, const Summary& summary) {
  const int order = summary.state.order.order;
  return {of_order(settings, order), of_collision_order(settings, order), of_grid(settings),
          of_step(settings, summary.state)};
}

}  // namespace rarefy
