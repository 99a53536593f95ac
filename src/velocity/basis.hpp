#pragma once

#include <array>
#include <vector>

#include "support/index.hpp"

namespace rarefy {

// The state at a point is c_k = integral of f(v) phi_k(scale (v - center)) dv for |k| <= order,
// with phi_k a product of He_k / sqrt(k!). Multi-indices run by degree, then k1 descending, then k2
// descending, so a change of order truncates or pads.

constexpr int max_order = 100;

using MultiIndex = std::array<int, 3>;

/// Where the Hermite functions sit in velocity space: zeta and beta.
struct Frame {
  Vector3 center{};
  double scale = 1;
};

/// The number of multi-indices of degree at most `order`; 0 for order -1.
constexpr int basis_size(int order) { return (order + 1) * (order + 2) * (order + 3) / 6; }

constexpr int degree_of(const MultiIndex& k) { return k[0] + k[1] + k[2]; }

constexpr int index_of(const MultiIndex& k) {
  const int transverse = k[1] + k[2];
  return basis_size(degree_of(k) - 1) + transverse * (transverse + 1) / 2 + k[2];
}

/// k moved by `steps` along one axis.
constexpr MultiIndex moved(MultiIndex k, int axis, int steps) {
  k[axis] += steps;
  return k;
}

/// The positions of c_200, c_020 and c_002, whose sum carries the energy.
constexpr std::array<int, 3> second_degree_diagonal{4, 7, 9};

/// sqrt(k) for 0 <= k <= 2 max_order.
extern const std::array<double, 2 * max_order + 1> square_roots;

std::vector<MultiIndex> multi_indices(int order);

/// The largest root of He_{order+1}: the fastest characteristic speed at scale 1.
double largest_speed(int order);

}  // namespace rarefy
