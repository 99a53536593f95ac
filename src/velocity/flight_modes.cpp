#include "velocity/flight_modes.hpp"

#include <cmath>
#include <numbers>

#include "numerics/symmetric_eigen.hpp"

namespace rarefy {
namespace {

using Lines = FlightModes::Lines;

// The generator's even rows are those of the symmetric matrix with these off-diagonal entries, and
// its odd rows their negatives.
template <class Coupling>
Lines diagonalised(int order, const Coupling& coupling) {
  Lines result;
  result.vectors.resize(order + 2);
  result.rates.resize(order + 2);
  for (int length = 1; length <= order + 1; ++length) {
    std::vector<double> matrix(static_cast<std::size_t>(length) * length);
    for (int j = 0; j + 1 < length; ++j)
      matrix[j * length + j + 1] = matrix[(j + 1) * length + j] = coupling(length, j);
    const EigenSystem system = symmetric_eigen(matrix, length);
    for (int pair = 0; 2 * pair < length; ++pair) {
      const bool rests = 2 * pair + 1 == length;
      if (!rests) result.rates[length].push_back(system.values[length - 1 - pair]);
      for (const double entry : system.vectors[length - 1 - pair])
        result.vectors[length].push_back(rests ? entry : std::numbers::sqrt2 * entry);
    }
  }
  return result;
}

// A rotation in the plane of this axis and the next moves degree between the two.
Lines rotation_lines(int order, int axis) {
  Lines result = diagonalised(order, [](int length, int j) {
    return (j % 2 == 0 ? 1 : -1) * std::sqrt((j + 1) * (length - 1 - j));
  });
  for (const MultiIndex& k : multi_indices(order)) {
    if (k[axis] == 0 || k[axis + 1] > 0) continue;
    result.lines.push_back({k[axis] + 1, static_cast<int>(result.positions.size()), 1});
    for (int j = 0; j <= k[axis]; ++j)
      result.positions.push_back(index_of(moved(moved(k, axis, -j), axis + 1, j)));
  }
  return result;
}

}  // namespace

FlightModes::FlightModes(int order, int dimensions)
    : order_(order), flight_(diagonalised(order, [](int, int j) { return std::sqrt(j + 1); })) {
  for (int axis = 0; axis + 1 < dimensions; ++axis)
    rotations_.push_back(rotation_lines(order, axis));
  for (const MultiIndex& k : multi_indices(order)) {
    const int degree = degree_of(k);
    is_odd_.push_back(static_cast<char>(degree % 2));
    if (k[0] > 0) continue;
    flight_.lines.push_back({order - degree + 1, static_cast<int>(flight_.positions.size()),
                             degree % 2 == 0 ? 1.0 : -1.0});
    for (int j = 0; j <= order - degree; ++j) flight_.positions.push_back(index_of(moved(k, 0, j)));
  }
}

}  // namespace rarefy
