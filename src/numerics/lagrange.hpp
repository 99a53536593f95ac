#pragma once

#include <vector>

namespace rarefy {

/// The Lagrange polynomials of some nodes, at x.
inline std::vector<double> lagrange_values(const std::vector<double>& nodes, double x) {
  std::vector<double> values(nodes.size(), 1);
  for (std::size_t j = 0; j < nodes.size(); ++j) {
    for (std::size_t m = 0; m < nodes.size(); ++m) {
      if (m != j) values[j] *= (x - nodes[m]) / (nodes[j] - nodes[m]);
    }
  }
  return values;
}

/// l_j'(x_i), as [i][j].
inline std::vector<double> lagrange_slopes(const std::vector<double>& nodes) {
  const std::size_t n = nodes.size();
  std::vector<double> products(n, 1);
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t m = 0; m < n; ++m) products[j] *= m == j ? 1 : nodes[j] - nodes[m];
  }
  std::vector<double> slopes(n * n);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j) {
      if (j == i) continue;
      slopes[i * n + j] = products[i] / (products[j] * (nodes[i] - nodes[j]));
      slopes[i * n + i] -= slopes[i * n + j];
    }
  }
  return slopes;
}

}  // namespace rarefy
