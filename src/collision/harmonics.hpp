#pragma once

#include <cstdlib>
#include <vector>

namespace rarefy {

// Spherical harmonics are Y_lm = P_l|m|(theta) exp(i m phi), scaled so that the mean of |Y|^2 over
// the sphere is 1. There is no Condon-Shortley sign, so Y_{l,-m} is the conjugate of Y_lm.

constexpr int harmonic_index(int l, int m) { return l * (l + 1) / 2 + (m < 0 ? -m : m); }
constexpr int harmonic_count(int order) { return harmonic_index(order + 1, 0); }

/// P_lm for l <= order, at harmonic_index(l, m). A negative sine gives Y_lm at phi = pi.
std::vector<double> legendre_functions(int order, double cosine, double sine);

/// Gaunt coefficients: means over the sphere of Y_{l1 m1} Y_{l2 m2} conj(Y_{l3, m1+m2}).
class Gaunt {
 public:
  explicit Gaunt(int order);
  [[nodiscard]] double operator()(int l1, int m1, int l2, int m2, int l3) const;

 private:
  std::vector<double> weights_;
  std::vector<double> functions_;  // [harmonic][node]
};

}  // namespace rarefy
