#pragma once

#include <vector>

namespace rarefy {

/// A Gauss rule for a probability density: the weights add up to one.
struct GaussRule {
  std::vector<double> nodes;  ///< ascending
  std::vector<double> weights;
};

GaussRule gauss_legendre(int points);                ///< uniform on [-1, 1]
GaussRule gauss_hermite(int points);                 ///< the standard Gaussian
GaussRule gauss_laguerre(int points, double alpha);  ///< s^alpha exp(-s) on s > 0

}  // namespace rarefy
