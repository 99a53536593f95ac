#pragma once

#include <optional>

#include "adapt/rescaler.hpp"
#include "solver/boltzmann.hpp"
#include "solver/diagnostics.hpp"
#include "stepping/integrator.hpp"

namespace rarefy {

/// The adaptive Hermite method: step, adapt the scale, adapt the order. It knows nothing of files.
/// Every rank holds the same State, and takes the same decisions.
class Solver {
 public:
  /// `settings` and `domain` must outlive it. Collective.
  Solver(const Settings& settings, const Domain& domain, Solution start);

  /// One step toward the next output time, or toward `limit` if that is sooner. Throws a RunError
  /// on all ranks if the state stops being physical. Collective.
  void step(double limit = HUGE_VAL);

  /// The step that would be tried next.
  [[nodiscard]] Step next_step(double limit = HUGE_VAL) const;

  [[nodiscard]] bool finished() const { return state_.time >= settings_.time.end; }
  [[nodiscard]] const State& state() const { return state_; }
  [[nodiscard]] const Field& field() const { return field_; }
  [[nodiscard]] const Diagnostics& diagnostics() const { return diagnostics_; }
  [[nodiscard]] double indicator() const { return indicator_; }
  [[nodiscard]] Rates rates() const { return equation_.rates(diagnostics_.largest_density); }
  [[nodiscard]] const CollisionTables* tables() const { return equation_.tables(); }
  [[nodiscard]] Timings& seconds() { return seconds_; }

 private:
  void advance(Step step);
  void examine();
  void follow_echo(double elapsed);
  void adapt_scale();
  [[nodiscard]] OrderState choose_order();
  void set_order(const OrderState& order);

  const Settings& settings_;
  const Domain& domain_;
  State state_;
  Field field_;
  Timings seconds_;
  Boltzmann equation_;
  Integrator integrator_;
  StepControl control_;
  Diagnostician diagnostician_;
  std::optional<Rescaler> rescaler_;
  Diagnostics diagnostics_;
  double indicator_ = 0;
};

}  // namespace rarefy
