#pragma once

#include "bounded/bounded_solver.hpp"

namespace rarefy {

/// Iterates to the steady state, a sweep a step.
///
/// A strong flow of thick gas is reached by continuation: thin gas is easy, and each rough solution
/// starts a denser one. Once converged, it widens a frame that the gas has outgrown, or raises the
/// order while that changes the fields by more than the tolerance, and solves again.
class SteadySolver final : public BoundedSolver {
 public:
  /// Collective.
  SteadySolver(const Problem& problem, const Domain& domain, const Solution& start);

  /// Throws Unfinished if the sweeps run out, or if the iteration cannot be made to converge.
  void march(const std::function<bool()>& go_on, double limit) override;

  [[nodiscard]] bool finished() const override { return state_.settled != 0; }
  [[nodiscard]] std::string scheme() const override { return scheme_; }
  [[nodiscard]] std::string usual_scheme() const override { return "steady"; }
  [[nodiscard]] std::vector<StoredArray> arrays() const override;

 private:
  Iteration::Outcome solve(const std::function<bool()>& go_on);
  void count_sweep();
  void set_dilution(double dilution);
  void thicken();
  void fall_back();
  [[nodiscard]] bool widen_frame();
  [[nodiscard]] bool raise_order();
  void rediscretise(const Field& field);
  void keep_iterate();
  [[noreturn]] void give_up(const std::string& why) const;

  Holdings::Amounts wanted_;
  Buffer fallback_;               // the start, or the last rough solution
  double fallback_dilution_ = 0;  // 0 if it solves nothing
  double dilution_ratio_ = 4;
  std::vector<double> earlier_low_;  // the solution at the order before, if there is a tolerance
  std::string scheme_;
};

}  // namespace rarefy
