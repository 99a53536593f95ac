#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

namespace rarefy {

// The frequency indicator is the root of the share that the highest max(N / 3, 2) degrees have in
// the sum of c_k^2 over all coefficients and grid points.

constexpr int first_tail_degree(int order) { return order - std::max(order / 3, 2) + 1; }

inline double indicator_of(double head, double tail) { return std::sqrt(tail / (head + tail)); }

/// The indicator of a state truncated or padded to `order`, from the sum of c_k^2 at each degree.
inline double indicator_at(std::span<const double> degree_energies, int order) {
  double head = 0;
  double tail = 0;
  for (int degree = 0; degree <= order && degree < std::ssize(degree_energies); ++degree) {
    (degree < first_tail_degree(order) ? head : tail) += degree_energies[degree];
  }
  return indicator_of(head, tail);
}

// A mixture has the largest of its species', since a sum over them would lose a trace. One that is
// absent throughout has none.

inline double indicator_at(const std::vector<std::vector<double>>& of_species, int order) {
  double largest = NAN;
  for (const std::vector<double>& energies : of_species)
    largest = std::fmax(largest, indicator_at(energies, order));
  return largest;
}

/// From the head and the tail of each species in turn.
inline double indicator_of(std::span<const double> sums) {
  double largest = NAN;
  for (std::size_t i = 0; i < sums.size(); i += 2)
    largest = std::fmax(largest, indicator_of(sums[i], sums[i + 1]));
  return largest;
}

}  // namespace rarefy
