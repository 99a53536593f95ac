#pragma once

#include <functional>
#include <string>
#include <vector>

#include "grid/grid.hpp"
#include "io/hdf5.hpp"

namespace rarefy {

/// A dataset with a row for each grid point, stored as [z][y][x][width]. Absent axes are left out,
/// and so is a width of 1; a homogeneous problem has one axis of length 1, and a mesh one of all
/// its points.
struct PointDataset {
  std::string name;
  int width;
  int inner = 1;  ///< above 1, a row is stored as [width / inner][inner]

  /// Consecutive points that form a box.
  struct Piece {
    Index first_point = 0;
    Index points = 0;
    Box box;
  };

  [[nodiscard]] Shape shape(const Grid& grid) const;

  /// Cuts a range of points into pieces of a few megabytes, which bounds the buffers.
  [[nodiscard]] std::vector<Piece> pieces(const Grid& grid, Index first_point, Index points) const;

  /// Calls visit(point, row) for a range of points. Throws if the stored shape is not the grid's.
  void read(const Hdf5File& file, const Grid& grid, Index first_point, Index points,
            const std::function<void(Index, const double*)>& visit) const;

  /// The same for points of `grid`, of a dataset on another grid of its domain. In a solid the rows
  /// are zero.
  void interpolate(const Hdf5File& file, const Grid& stored, const Grid& grid, Index first_point,
                   Index points, const std::function<void(Index, const double*)>& visit) const;

  /// The same for any domain, where `map` takes a position of `grid` to one of `stored`.
  void interpolate_pointwise(const Hdf5File& file, const Grid& stored, const Grid& grid,
                             Index first_point, Index points,
                             const std::function<void(Index, const double*)>& visit,
                             const std::function<Vector3(Vector3)>& map = std::identity()) const;
};

}  // namespace rarefy
