#pragma once

#include <vector>

#include "grid/grid.hpp"
#include "parallel/communicator.hpp"

namespace rarefy {

/// A grid, the ranks that share it, and this rank's part.
struct Domain {
  Domain(const Grid& whole, const Communicator& sharers);

  /// Reduces per-point values over the grid: `values` has a row of sums + maxima columns for each
  /// local point. Points are added in order within each plane, and then the planes in pairs, so the
  /// result has the same bits on every rank and for any number of ranks and threads. Collective.
  [[nodiscard]] std::vector<double> reduce(const double* values, int sums, int maxima = 0) const;

  Grid grid;
  const Communicator& ranks;
  Slab slab;

 private:
  struct Subtree {
    Index first;
    Index size;  // a power of two that divides `first`
  };
  std::vector<Subtree> subtrees_;  // of all ranks, in order
};

}  // namespace rarefy
