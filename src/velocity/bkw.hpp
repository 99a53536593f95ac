#pragma once

#include <vector>

#include "velocity/basis.hpp"

namespace rarefy {

/// The Bobylev-Krook-Wu solution for Maxwell molecules, f = M_S + (1 - S) dM_S/dS, where M_S is the
/// Maxwellian of temperature S. It has density 1 and temperature 1.
struct Bkw {
  double width = 0.6;  ///< S

  /// S = 1 - 0.4 exp(pi B_2 tau / 3), where tau is the integral of dt / knudsen.
  static Bkw after(double tau, double angular_moment_2);

  /// The frame in which order 2 is exact.
  [[nodiscard]] Frame own_frame() const;
  [[nodiscard]] std::vector<double> coefficients(const Frame& frame, int order) const;
};

}  // namespace rarefy
