#pragma once

#include "support/index.hpp"

namespace rarefy {

/// out = left * right, or += if `add`, for matrices so small that BLAS's calls would cost more than
/// their work. The columns are rounded up to whole registers, so `right` and `out` must have room
/// for that: at most 7 more. Each name ending in _row or _column is a stride.
struct Product {
  int rows, depth, columns;
  const double* left;
  Index left_row, left_column;
  const double* right;
  Index right_row;
  double* out;
  Index out_row;
  bool add = false;
};

void multiply(const Product& product);

}  // namespace rarefy
