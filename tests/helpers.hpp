#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <random>
#include <span>
#include <vector>

#include "simd/instruction_set.hpp"
#include "velocity/basis.hpp"

namespace rarefy {

using Values = std::vector<double>;

inline std::filesystem::path source_path(const char* relative) {
  return std::filesystem::path(RAREFY_SOURCE_DIR) / relative;
}

/// Density 1 and seeded noise of the given size in every other coefficient, at each point.
inline Values random_state(int order, unsigned seed, double size = 0.2, int points = 1) {
  std::mt19937 generator(seed);
  std::uniform_real_distribution<double> noise(-size, size);
  Values c(static_cast<std::size_t>(basis_size(order)) * points);
  for (std::size_t k = 0; k < c.size(); ++k)
    c[k] = k % basis_size(order) == 0 ? 1 : noise(generator);
  return c;
}

/// NaN if either holds one.
inline double largest_difference(std::span<const double> a, std::span<const double> b) {
  EXPECT_EQ(a.size(), b.size());
  double largest = 0;
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
    if (std::isnan(a[i] - b[i])) return NAN;
    largest = std::max(largest, std::abs(a[i] - b[i]));
  }
  return largest;
}

/// phi_k(x) for every k up to the order, from the plain recurrence of He_n.
inline Values hermite_values(int order, const Vector3& x) {
  std::array<Values, 3> along;
  for (int axis = 0; axis < 3; ++axis) {
    Values he{1, x[axis]};
    for (int n = 1; n < order; ++n) he.push_back(x[axis] * he[n] - n * he[n - 1]);
    for (int n = 0; n <= order; ++n) along[axis].push_back(he[n] / std::sqrt(std::tgamma(n + 1)));
  }
  Values values;
  for (const MultiIndex& k : multi_indices(order))
    values.push_back(along[0][k[0]] * along[1][k[1]] * along[2][k[2]]);
  return values;
}

template <class Check>
void on_every_instruction_set(const Check& check) {
  for (const std::string& name : available_instruction_sets()) {
    SCOPED_TRACE(name);
    use_instruction_set(name);
    ASSERT_EQ(instruction_set(), name);
    check();
  }
  use_instruction_set("");
}

}  // namespace rarefy
