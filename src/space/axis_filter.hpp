#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "space/domain.hpp"
#include "space/fftw.hpp"

namespace rarefy {

/// Multiplies the Fourier modes along one axis, for many real fields at once.
///
/// The work is cut into tiles, each a grid line by a few columns, that stay in cache from loading
/// to storing. Lines that cross the slabs are transposed in batches, and every rank transforms an
/// equal share, also one without planes. A tile's arithmetic never depends on ranks or threads.
class AxisFilter {
 public:
  enum class Kind {
    derivative,  ///< i k, and zero at the Nyquist wavenumber
    high_pass,   ///< keeps the top third of the wavenumbers
  };

  /// The local part of a tile. Row j belongs to the point first_point + j * point_stride.
  struct Strip {
    Index first_point;
    Index point_stride;
    Index rows;
    int first_column;
    int columns;
    double* values;
    Index row_stride;
  };
  using Transfer = std::function<void(const Strip&)>;

  /// `columns` is a multiple of 8. Collective.
  AxisFilter(const Domain& domain, int axis, Kind kind, int columns);

  /// `load` fills each strip and `store` takes it back filtered, on several threads. Collective.
  void apply(const Transfer& load, const Transfer& store);

 private:
  [[nodiscard]] Strip strip(Index tile, Index rows, double* values, Index row_stride) const;
  [[nodiscard]] double* thread_tile() const;
  void filter(double* tile) const;
  void apply_across_slabs(const Transfer& load, const Transfer& store);

  const Domain& domain_;
  Kind kind_;
  Index length_;
  Index point_stride_;
  int columns_;
  int width_;
  Index tiles_per_line_;
  Index tiles_;
  Index grain_;
  std::vector<double> factors_;
  TileTransform transform_;
  Index batch_ = 0;  // tiles for each rank in one transpose
  std::optional<SlabTranspose> transpose_;
};

}  // namespace rarefy
