#include "numerics/gauss.hpp"

#include <cmath>
#include <functional>
#include <utility>

#include "numerics/symmetric_eigen.hpp"

namespace rarefy {
namespace {

using Real = long double;
Real zero(Real /*k*/) { return 0; }

}  // namespace

// Golub-Welsch gives the nodes. Its weights have only absolute accuracy, and the tiny ones multiply
// huge polynomials here, so Newton's method polishes each node and w = 1 / sum of p_k^2.
GaussRule gauss_rule(int points, const Recurrence& a, const Recurrence& b) {
  std::vector<double> jacobi(static_cast<std::size_t>(points) * points);
  for (int k = 0; k < points; ++k) {
    jacobi[k * points + k] = static_cast<double>(a(k));
    if (k == 0) continue;
    jacobi[k * points + k - 1] = jacobi[(k - 1) * points + k] = static_cast<double>(b(k));
  }
  GaussRule rule;
  for (Real x : symmetric_eigen(jacobi, points).values) {
    Real squares = 0;
    for (int iteration = 0; iteration < 2; ++iteration) {
      Real value = 1;
      Real previous = 0;
      Real slope = 0;
      Real previous_slope = 0;
      squares = 0;
      for (int k = 0; k < points; ++k) {
        squares += value * value;
        const Real back = k == 0 ? 0 : b(k);
        const Real next_slope = (value + (x - a(k)) * slope - back * previous_slope) / b(k + 1);
        previous = std::exchange(value, ((x - a(k)) * value - back * previous) / b(k + 1));
        previous_slope = std::exchange(slope, next_slope);
      }
      x -= value / slope;
    }
    rule.nodes.push_back(static_cast<double>(x));
    rule.weights.push_back(static_cast<double>(1 / squares));
  }
  return rule;
}

GaussRule gauss_legendre(int points) {
  return gauss_rule(points, zero, [](Real k) { return k / std::sqrt(4 * k * k - 1); });
}

GaussRule gauss_hermite(int points) {
  return gauss_rule(points, zero, [](Real k) { return std::sqrt(k); });
}

GaussRule gauss_laguerre(int points, double alpha) {
  return gauss_rule(
      points, [alpha](Real k) { return 2 * k + 1 + alpha; },
      [alpha](Real k) { return std::sqrt(k * (k + alpha)); });
}

}  // namespace rarefy
