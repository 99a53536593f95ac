#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "support/index.hpp"

namespace rarefy {

/// A periodic grid. Points are numbered with x fastest. A plane is the set of points that share
/// their last coordinate; a homogeneous problem has no axes, and one plane of one point.
struct Grid {
  int dimensions = 0;
  std::array<Index, 3> points{1, 1, 1};
  Vector3 length{1, 1, 1};

  [[nodiscard]] bool homogeneous() const { return dimensions == 0; }
  [[nodiscard]] Index size() const { return points[0] * points[1] * points[2]; }
  [[nodiscard]] Index planes() const { return points[std::max(0, dimensions - 1)]; }
  [[nodiscard]] Index plane_size() const { return size() / planes(); }
  [[nodiscard]] double spacing(int axis) const {
    return length[axis] / static_cast<double>(points[axis]);
  }
  [[nodiscard]] std::vector<double> lengths() const {
    return {length.begin(), length.begin() + dimensions};
  }
  [[nodiscard]] double cell_volume() const { return spacing(0) * spacing(1) * spacing(2); }

  [[nodiscard]] double coordinate(int axis, Index j) const {
    return static_cast<double>(j) * length[axis] / static_cast<double>(points[axis]);
  }
  [[nodiscard]] Vector3 position(Index point) const;
  /// " at x = 0.5, y = 1", or nothing if homogeneous.
  [[nodiscard]] std::string describe(Index point) const;
};

/// The planes that one rank holds: equal blocks, as FFTW lays them out. Late ranks may hold none.
struct Slab {
  Slab(const Grid& grid, int rank, int ranks)
      : block(divide_up(grid.planes(), ranks)),
        first_plane(std::min(rank * block, grid.planes())),
        planes(std::min(block, grid.planes() - first_plane)),
        first_point(first_plane * grid.plane_size()),
        points(planes * grid.plane_size()) {}

  Index block;  ///< planes in the largest slab
  Index first_plane;
  Index planes;
  Index first_point;
  Index points;
};

/// At most `limit` points of the grid, in order: all if they fit, else a scattered choice that
/// starts with point 0.
struct GridSample {
  GridSample(const Grid& grid, Index limit)
      : count(std::min(limit, grid.size())), gap(grid.size() / count) {}
  [[nodiscard]] Index point(Index i) const { return i * gap + (i * 2654435761) % gap; }

  Index count;
  Index gap;
};

}  // namespace rarefy
