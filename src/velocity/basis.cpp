#include "velocity/basis.hpp"

#include <cmath>

#include "numerics/gauss.hpp"

namespace rarefy {

const std::array<double, 2 * max_order + 1> square_roots = [] {
  std::array<double, 2 * max_order + 1> roots{};
  for (int k = 0; k <= 2 * max_order; ++k) roots[k] = std::sqrt(k);
  return roots;
}();

std::vector<MultiIndex> multi_indices(int order) {
  std::vector<MultiIndex> indices;
  indices.reserve(basis_size(order));
  for (int degree = 0; degree <= order; ++degree) {
    for (int k1 = degree; k1 >= 0; --k1) {
      for (int k2 = degree - k1; k2 >= 0; --k2) indices.push_back({k1, k2, degree - k1 - k2});
    }
  }
  return indices;
}

double largest_speed(int order) { return gauss_hermite(order + 1).nodes.back(); }

}  // namespace rarefy
