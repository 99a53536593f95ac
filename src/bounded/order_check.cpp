#include "bounded/order_check.hpp"

#include <cmath>

namespace rarefy {
namespace {

// The share of a Maxwellian's sum of squares that lies above an order.
double share_above(const LocalState& state, int order) {
  std::array<double, max_order + 1> energies{1};
  double whole = 1;
  for (const double u : state.velocity) {
    std::array<double, max_order + 1> m{};
    gaussian_factor(u, state.temperature - 1, order, m.data());
    for (int degree = order; degree > 0; --degree) {
      for (int k = 1; k <= degree; ++k) energies[degree] += energies[degree - k] * m[k] * m[k];
    }
    whole *= std::exp(u * u / (2 - state.temperature)) /
             std::sqrt(state.temperature * (2 - state.temperature));
  }
  double kept = 0;
  for (int degree = 0; degree <= order; ++degree) kept += energies[degree];
  return std::max(0.0, 1 - kept / whole);
}

}  // namespace

OrderCheck::OrderCheck(const Problem& problem, const State& state, const Readings& readings,
                       Iteration& solved, const std::function<bool()>& interrupted)
    : problem_(problem),
      state_(state),
      readings_(readings),
      solved_(solved),
      interrupted_(interrupted),
      accuracy_(problem.accuracy.target.value()) {}

// What the rough solves leave must stay within the accuracy of whatever is judged.
Negligible OrderCheck::negligible() const {
  const double in_fields = tolerance_share * solved_.rms_disturbance() + 1e-12 / accuracy_;
  return {in_fields, std::max(1e-12 / accuracy_, in_fields / std::max(1.0, solved_.load_ratio())),
          !problem_.acceleration};
}

OrderError OrderCheck::against_rung(const Observation& earlier, int earlier_order) const {
  OrderError error = readings_.compare(solved_, earlier, negligible());
  error.scale(error_factors(earlier_order, solved_.orders.order).higher);
  error.against = earlier_order;
  return error;
}

// It needs only the first digit of a difference, so it ends once a sweep changes little of that.
OrderError OrderCheck::against(const Orders& orders) {
  constexpr double share_left = 0.3;
  constexpr int least_sweeps = 3;
  constexpr int most_sweeps = 60;
  Timings apart;
  solved_.release_history();
  Iteration other(problem_, solved_.space.geometry, state_, orders, apart);
  other.set_time(0);
  other.take_over(solved_.hand_over());
  Iteration::Task task{tolerance_share * accuracy_, other.totals.measure(other.latest())};
  task.drag = state_.bounded.drag;
  const Observation own = readings_.observe(solved_);
  Observation before;
  OrderError moved;
  OrderError error;
  const auto is_clear = [&] {
    if (other.sweeps() > 1) moved = readings_.compare(other, before, negligible());
    before = readings_.observe(other);
    error = readings_.compare(other, own, negligible());
    return other.sweeps() >= least_sweeps &&
           moved.weighed * other.amplification() <=
               share_left * std::max(error.weighed, accuracy_ / 2);
  };
  bool is_known = false;
  const Iteration::Outcome outcome = other.solve(task, [&] {
    is_known = is_clear();
    was_interrupted_ = interrupted_ && interrupted_();
    return !is_known && !was_interrupted_ && other.sweeps() < most_sweeps;
  });
  if (outcome == Iteration::Outcome::converged) {
    error = readings_.compare(other, own, negligible());
  } else if (!is_known) {
    error = {};
  } else {
    for (std::size_t i = 0; i < error.loads.size(); ++i) {
      for (std::size_t j = 0; j < error.loads[i].size(); ++j)
        error.loads[i][j] += other.amplification() * moved.loads[i][j];
    }
  }
  error.against = orders.order;
  return error;
}

OrderError OrderCheck::against_skipped_rung() {
  const int lower = rung_below(solved_.orders.order);
  OrderError error = against(orders_of(problem_, state_, lower));
  if (error.is_measured()) error.scale(error_factors(lower, solved_.orders.order).higher);
  return error;
}

OrderError OrderCheck::of_order() {
  const int order = solved_.orders.order;
  int other = std::min(order_for(order), problem_.accuracy.order_limit);
  if (4 * other < 5 * order || !solved_.has_room_at(other)) other = std::max(2, order - order / 3);
  if (other == order) return {};
  OrderError error =
      against({other,
               collision_order_for_check(solved_.orders, other, state_.bounded.disturbance,
                                         solved_.space.geometry.region.dimensions),
               KernelKind::factored, orders_of(problem_, state_, other).directions});
  if (!error.is_measured()) return error;
  error.scale(other > order ? error_factors(order, other).lower
                            : error_factors(other, order).higher);
  return error;
}

// The root mean square over the collisions, of which thin gas has few.
double OrderCheck::cut_off(int order) const {
  const Discretisation& space = solved_.space;
  const std::vector<double> sums = space.geometry.sum(Index{2} * space.count(), [&](Index element,
                                                                                    double* sum) {
    const double weight =
        space.geometry.elements[element].volume * solved_.source.rate_in(solved_.latest(), element);
    for (int s = 0; s < space.count(); ++s) {
      const LocalState state(
          Contents::whole(space.mean_departure(space.at(solved_.latest(), element, 0, s), element))
              .data());
      *sum++ += weight * state.density;
      *sum++ += weight * state.density * share_above(state, order);
    }
  });
  double worst = 0;
  for (int s = 0; s < space.count(); ++s) {
    if (space.is_present(s) && sums[2 * s] > 0)
      worst = std::max(worst, sums[2 * s + 1] / sums[2 * s]);
  }
  return std::sqrt(worst) * std::min(1.0, solved_.thickness());
}

// The error falls as what is cut off does, and at the slowest as the inverse of the order.
OrderError OrderCheck::of_collision_order() {
  const auto [order, own, kernel, directions] = solved_.orders;
  const int lower = own - own / 3;
  if (!problem_.tables || lower == own) return {};
  const double cut = cut_off(own);
  if (cut < 3 * accuracy_) return {};
  OrderError error = against({order, lower, KernelKind::factored, directions});
  if (!error.is_measured()) return error;
  const double ratio = std::min(cut / cut_off(lower), static_cast<double>(lower) / own);
  error.scale(ratio / (1 - ratio));
  error.against = lower;
  error.cause = OrderError::Cause::collisions;
  return error;
}

OrderError OrderCheck::of_directions() {
  Orders more = solved_.orders;
  if (problem_.accuracy.directions == 0 || !solved_.has_room_at(more.order)) return {};
  more.directions = static_cast<int>(round_up(more.directions + more.directions / 2, 4));
  OrderError error = against(more);
  if (!error.is_measured()) return error;
  error.scale(error_factors(solved_.orders.directions, more.directions).lower);
  error.against = more.directions;
  error.cause = OrderError::Cause::directions;
  return error;
}

}  // namespace rarefy
