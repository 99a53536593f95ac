#pragma once

#include <functional>
#include <vector>

namespace rarefy {

/// A Gauss rule for a probability density: the weights add up to one.
struct GaussRule {
  std::vector<double> nodes;  ///< ascending
  std::vector<double> weights;
};

/// From the recurrence b(k+1) p_{k+1} = (x - a(k)) p_k - b(k) p_{k-1} of the orthonormal
/// polynomials.
using Recurrence = std::function<long double(long double)>;
GaussRule gauss_rule(int points, const Recurrence& a, const Recurrence& b);

GaussRule gauss_legendre(int points);                ///< uniform on [-1, 1]
GaussRule gauss_hermite(int points);                 ///< the standard Gaussian
GaussRule gauss_laguerre(int points, double alpha);  ///< s^alpha exp(-s) on s > 0

}  // namespace rarefy
