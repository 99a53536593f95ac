#pragma once

#include <optional>

#include "adapt/rescaler.hpp"
#include "periodic/boltzmann.hpp"
#include "periodic/diagnostics.hpp"
#include "periodic/echo_watch.hpp"
#include "periodic/exponential.hpp"
#include "periodic/step_chooser.hpp"
#include "solver/solver.hpp"
#include "stepping/error_control.hpp"
#include "stepping/integrator.hpp"

namespace rarefy {

/// The adaptive Hermite method on a Fourier grid: step, adapt the scale, adapt the order.
class PeriodicSolver final : public Solver {
 public:
  /// `problem` and `domain` must outlive it. Collective.
  PeriodicSolver(const Problem& problem, const Domain& domain, Solution start);

  void march(const std::function<bool()>& go_on, double limit) override;

  /// One step toward the next output time, or toward `limit` if that is sooner. Throws a RunError
  /// on all ranks if the state stops being physical. Returns false if interrupted. Collective.
  bool step(double limit = HUGE_VAL);

  /// The step that would be tried next.
  [[nodiscard]] Step next_step(double limit = HUGE_VAL) const {
    return chooser_.next(rates(), limit);
  }

  [[nodiscard]] bool finished() const override { return state_.time >= problem_.time.end; }
  [[nodiscard]] const State& state() const override { return state_; }
  [[nodiscard]] const Field& field() override { return field_; }
  [[nodiscard]] Measures measures() const override {
    return {diagnostics_.invariants, indicator_, diagnostics_.spatial_tail, echo_error()};
  }
  [[nodiscard]] std::string scheme() const override;
  [[nodiscard]] std::string usual_scheme() const override {
    return name_of(chooser_.usual_scheme());
  }
  [[nodiscard]] Rates rates() const { return equation_.rates(); }

 private:
  enum class Attempt { taken, rejected, interrupted };

  [[nodiscard]] Exponential& exponential();
  void propose_first_step();
  void advance(Step step);
  [[nodiscard]] Attempt advance_exponentially(const Step& step);
  void require_progress(const Step& step) const;
  void count(const Step& step);
  [[nodiscard]] double share_for_adaptation(const State& before, double first_indicator,
                                            double unadapted, bool order_rises) const;
  void examine();
  [[nodiscard]] double echo_error() const;
  void follow_echo(double elapsed);
  void adapt_scale();
  [[nodiscard]] OrderState choose_order();
  void set_order(const OrderState& order);

  const Problem& problem_;
  const Domain& domain_;
  State state_;
  Field field_;
  std::optional<Scheme> last_scheme_;
  Boltzmann equation_;
  Integrator integrator_;
  std::optional<Exponential> exponential_;  // only while it is in use, since it is large
  StepChooser chooser_;
  ErrorControl error_control_;
  Diagnostician diagnostician_;
  EchoWatch echo_watch_;
  std::optional<Rescaler> rescaler_;
  Diagnostics diagnostics_;
  double indicator_ = 0;
};

}  // namespace rarefy
