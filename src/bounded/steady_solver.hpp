#pragma once

#include "bounded/bounded_solver.hpp"
#include "bounded/continuation.hpp"
#include "bounded/order_check.hpp"

namespace rarefy {

/// Iterates to the steady state, a sweep a step.
///
/// A strong flow of thick gas is reached by Continuation. A frame that the gas has outgrown is
/// widened. In a climb, each order is solved roughly and starts the next, until the results move by
/// less than the accuracy; only the last is solved to the tolerance. A fixed order is checked.
class SteadySolver final : public BoundedSolver {
 public:
  /// Collective.
  SteadySolver(const Problem& problem, const Domain& domain, const Solution& start);

  /// Throws Unfinished if the sweeps run out, or if the iteration cannot be made to converge.
  void march(const std::function<bool()>& go_on, double limit) override;

  [[nodiscard]] bool finished() const override { return state_.bounded.settled != 0; }
  [[nodiscard]] std::string scheme() const override { return scheme_; }
  [[nodiscard]] std::string usual_scheme() const override { return "steady"; }
  [[nodiscard]] std::vector<StoredArray> arrays() const override;

 private:
  Iteration::Outcome solve(const std::function<bool()>& go_on);
  [[nodiscard]] bool has_sweeps_left() const;
  void count_sweep();

  void enter_stage();
  void thicken();
  void fall_back();
  void keep_iterate();

  [[nodiscard]] bool widen_frame();
  [[nodiscard]] bool retune_units();
  [[nodiscard]] bool raise_order();
  [[nodiscard]] bool has_skipped_rungs() const;
  [[nodiscard]] bool should_climb();
  void climb();
  [[nodiscard]] bool descend();
  [[nodiscard]] bool settle();
  void rediscretise(const Iteration::Handover& start);
  [[nodiscard]] OrderCheck check();
  [[noreturn]] void give_up(const std::string& why) const;

  ConservedTotals::Amounts wanted_;
  Continuation continuation_;
  Buffer fallback_;                  // the start, or the last rough solution
  std::vector<double> earlier_low_;  // the solution at the order before, if there is a tolerance
  Observation earlier_;              // its results, in a climb
  std::string scheme_;
};

}  // namespace rarefy
