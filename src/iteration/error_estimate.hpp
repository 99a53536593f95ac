#pragma once

#include <cmath>

#include "iteration/anderson.hpp"

namespace rarefy {

/// How far an iterate is from the fixed point, judged by how little it changes.
class ErrorEstimate {
 public:
  /// Of the problem, in the iterate's norm.
  struct Scales {
    double disturbance;  ///< what the error is a share of
    double round_off;
    /// How many times an error that a plain sweep shows is larger in the loads.
    double in_loads = 0;
  };

  /// The error as a share of the disturbance. `plain_change` is that of the sweep before its
  /// correction, which could hide it. A change within round-off meets the `tolerance`.
  double residual(const Anderson::Norms& norms, double plain_change, const Scales& scales,
                  double tolerance);

  /// The largest ratio seen of an error to the change that it causes.
  [[nodiscard]] double amplification() const { return amplification_; }

  /// After the map itself has changed, what was seen of the old one counts for less.
  void discount();

 private:
  double amplification_ = 1;
  double last_change_ = HUGE_VAL;
};

}  // namespace rarefy
