#pragma once

#include <vector>

namespace rarefy {

struct EigenSystem {
  std::vector<double> values;                ///< ascending
  std::vector<std::vector<double>> vectors;  ///< orthonormal, one for each value
};

/// Diagonalises a symmetric matrix, given as `size` rows one after the other.
EigenSystem symmetric_eigen(const std::vector<double>& matrix, int size);

}  // namespace rarefy
