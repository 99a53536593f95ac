#pragma once

#include <functional>
#include <optional>

#include "fourier/line_filter.hpp"
#include "grid/domain.hpp"

namespace rarefy {

/// Applies a LineFilter along one axis of the distributed grid, to many real fields at once.
///
/// The work is cut into tiles, each a grid line by some columns, that stay in cache from loading to
/// delivery. Lines that cross the slabs are transposed in batches, and every rank filters an equal
/// share, also one without planes. A tile's arithmetic never depends on ranks or threads.
class AxisFilter {
 public:
  /// The local part of a tile. Row j belongs to the point first_point + j * point_stride.
  struct Strip {
    Index first_point;
    Index point_stride;
    int first_column;
    Tile tile;
    Index points_to_next;
    int columns_to_next;

    /// How far on the next strip lies, in an array with a row of this length for each point.
    [[nodiscard]] Index ahead(Index stride) const {
      return points_to_next * stride + columns_to_next;
    }
  };
  /// Fills a strip, with zeros beyond the last column. It is called on several threads.
  using Load = std::function<void(const Strip&)>;

  /// Collective.
  AxisFilter(const Domain& domain, int axis, int columns);

  /// A filter that suits these tiles.
  [[nodiscard]] LineFilter make(FilterKind kind) const { return {kind, length_, period_, width_}; }

  /// The bytes that filtering the lines of a grid takes on a rank of `threads` threads.
  static double scratch_bytes(const Grid& grid, int ranks, int threads);

  /// `to` has a row for each local point, padded to a multiple of 8 columns. Collective.
  void apply(const LineFilter& filter, const Load& load, const Destination& to);

  /// The same for one local plane, on the calling thread. The axis must lie within the planes.
  void apply_in_plane(Index plane, const LineFilter& filter, const Load& load,
                      const Destination& to) const;

 private:
  [[nodiscard]] Strip strip(Index tile, double* values, Index row_stride, Index rows) const;
  void apply_to_tile(Index tile, const LineFilter& filter, const Load& load,
                     const Destination& to) const;
  void apply_across_slabs(SlabTranspose& transpose, const LineFilter& filter, const Load& load,
                          const Destination& to) const;

  const Domain& domain_;
  Index length_;
  Index point_stride_;
  int columns_;
  int width_;
  Index tiles_per_line_;
  Index tiles_;
  Index grain_;
  double period_;
  Index batch_ = 0;  // tiles for each rank in one transpose
  std::optional<SlabTranspose> transpose_;
};

}  // namespace rarefy
