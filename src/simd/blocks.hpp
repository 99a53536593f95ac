#pragma once

#include <algorithm>

#include "simd/pack.hpp"
#include "support/index.hpp"
#include "support/threads.hpp"

namespace rarefy {

// Fields store a row of coefficients for each point. The vector kernels work on blocks instead:
// an array of V, one for each coefficient, with a point in each lane. No lane ever affects
// another, so results do not depend on how points fall into blocks.

/// Up to one block's worth of consecutive rows.
template <class Double>
struct RowsOf {
  Double* data;
  Index stride;
  int count;
};
using Rows = RowsOf<double>;
using ConstRows = RowsOf<const double>;

/// Copies the first `size` entries of each row. Spare lanes repeat the last row.
void load_block(ConstRows rows, int size, Pack* block);
inline void load_block(ConstRows rows, int size, double* block) {
  std::copy_n(rows.data, size, block);
}

/// row = keep * row + factor * block, in the first `size` entries. With keep = 0 rows are not read.
void store_block(const Pack* block, int size, double factor, double keep, Rows rows);
inline void store_block(const double* block, int size, double factor, double keep, Rows rows) {
  for (int k = 0; k < size; ++k) {
    rows.data[k] = factor * block[k] + (keep == 0 ? 0 : keep * rows.data[k]);
  }
}

Pack sum_of_squares(const Pack* block, int size);
double sum_of_squares(const double* values, int size);

/// Calls body(V{}, first point, points) for every block, on the OpenMP threads. V is double if
/// `single_point`, and Pack otherwise.
template <class Body>
void for_each_block(Index points, bool single_point, const Body& body) {
  if (single_point) {
    for (Index point = 0; point < points; ++point) body(double{}, point, 1);
    return;
  }
  parallel_ranges(points, Pack::width, [&](Index first, Index last) {
    body(Pack{}, first, static_cast<int>(last - first));
  });
}

}  // namespace rarefy
