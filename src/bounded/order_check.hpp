#pragma once

#include "bounded/readings.hpp"

namespace rarefy {

/// Measures what the orders leave in a steady solution, by a rough solve at others that starts from
/// it. Every function is collective.
class OrderCheck {
 public:
  /// Solutions that are compared are solved to this share of the accuracy.
  static constexpr double tolerance_share = 1.0 / 300;

  /// The order that checks another, if it is within reach.
  static int order_for(int order) { return order + std::max(2, order / 4 * 2); }

  /// All must outlive it. `solved` shares its correction with the checks.
  OrderCheck(const Problem& problem, const State& state, const Readings& readings,
             Iteration& solved, const std::function<bool()>& interrupted);

  /// Against results at a lower order.
  [[nodiscard]] OrderError against_rung(const Observation& earlier, int earlier_order) const;
  /// The same where that rung was skipped.
  [[nodiscard]] OrderError against_skipped_rung();
  /// Against half as high an order again or, if that is out of reach, a lower one.
  [[nodiscard]] OrderError of_order();
  /// The collisions of gas that is much colder than the frame converge so slowly with their order
  /// that no ladder shows it. Not measured unless the series cuts off much of the gas that
  /// collides.
  [[nodiscard]] OrderError of_collision_order();
  /// Unmeasured unless the deck fixes them.
  [[nodiscard]] OrderError of_directions();

  /// If so, what was measured is void.
  [[nodiscard]] bool was_interrupted() const { return was_interrupted_; }

 private:
  [[nodiscard]] OrderError against(const Orders& orders);
  [[nodiscard]] Negligible negligible() const;
  [[nodiscard]] double cut_off(int order) const;

  const Problem& problem_;
  const State& state_;
  const Readings& readings_;
  Iteration& solved_;
  const std::function<bool()>& interrupted_;
  double accuracy_;
  bool was_interrupted_ = false;
};

}  // namespace rarefy
