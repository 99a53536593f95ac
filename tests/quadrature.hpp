#pragma once

#include "numerics/gauss.hpp"
#include "support/index.hpp"

namespace rarefy {

/// Calls visit(x, weight) on a product rule for the standard Gaussian in three dimensions.
template <class Visit>
void for_each_gaussian_node(int points, const Visit& visit) {
  const GaussRule rule = gauss_hermite(points);
  for (int i = 0; i < points * points * points; ++i) {
    const std::array<int, 3> at{i % points, i / points % points, i / points / points};
    visit(Vector3{rule.nodes[at[0]], rule.nodes[at[1]], rule.nodes[at[2]]},
          rule.weights[at[0]] * rule.weights[at[1]] * rule.weights[at[2]]);
  }
}

}  // namespace rarefy
