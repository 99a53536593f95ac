#pragma once

#include "support/index.hpp"

namespace rarefy {

/// A rectangle of doubles whose rows start on cache lines. `columns` is a multiple of 8.
struct Tile {
  double* values;
  Index row_stride;
  Index rows;
  int columns;
};

/// Where a result goes: values = factor * result, or += if `add`. Its rows start on cache lines.
struct Destination {
  double* values;
  Index row_stride;
  double factor = 1;
  bool add = false;
  Index ahead = 0;  ///< from here to where the next result will go, which is prefetched
};

void deliver(const Tile& tile, const Destination& to);

/// Delivers M * tile, for a square matrix M whose rows add up to zero. It is given column by
/// column, each padded to a multiple of 8. The first row of the tile is subtracted from all, so
/// that a constant gives exactly zero. `to` must not overlap the tile.
void deliver_product(const double* matrix, const Tile& tile, const Destination& to);

/// Asks for a cache line ahead of its use.
inline void prefetch(const double* line) { __builtin_prefetch(line, 0, 2); }

}  // namespace rarefy
