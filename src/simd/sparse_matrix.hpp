#pragma once

#include <vector>

#include "simd/pack.hpp"

namespace rarefy {

/// A matrix in compressed rows, applied to blocks.
struct SparseMatrix {
  std::vector<int> row_starts{0};
  std::vector<int> columns;
  std::vector<double> values;

  void add_entry(int column, double value) {
    columns.push_back(column);
    values.push_back(value);
  }
  void end_row() { row_starts.push_back(static_cast<int>(columns.size())); }

  /// out = (the first `rows` rows) * in. The two must not overlap.
  void apply(int rows, const Pack* in, Pack* out) const;
  void apply(int rows, const double* in, double* out) const;
};

}  // namespace rarefy
