#pragma once

#include "stepping/step_size.hpp"
#include "velocity/symmetry.hpp"

namespace rarefy {

/// Chooses the size of exponential steps by their error.
class ErrorControl {
 public:
  explicit ErrorControl(const TimeOptions& options) : tolerance_(options.allowed_error()) {}

  /// A first step, for waves of this frequency under sources of this rate.
  [[nodiscard]] double first(double frequency, double rate) const;

  /// The error of a step over what is allowed. Round-off, of the state's size, is always allowed.
  [[nodiscard]] double excess(double error, double disturbance, double size) const;

  /// What to try after a step of this size and excess, which may be NaN.
  [[nodiscard]] static double after(double size, double excess);

  /// The equal steps, of about `proposed` at most, that cover what is left.
  [[nodiscard]] static double fitted(double proposed, double left);

 private:
  double tolerance_;
};

/// What a point of a stage costs beside its share of the flight, in multiply-adds a coefficient.
double collision_cost(int order, int collision_order, double gamma, const Symmetry& symmetry);

/// How many steps of rk3 cost as much as an exponential one. `collisions` is the cost above, and is
/// negative for a flight with no sources.
double exponential_cost(int dimensions, int order, double collisions);

}  // namespace rarefy
