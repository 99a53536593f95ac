#pragma once

#include <complex>
#include <vector>

#include "fourier/fftw.hpp"
#include "simd/tiles.hpp"

namespace rarefy {

enum class FilterKind {
  derivative,  ///< i k, and zero at the Nyquist wavenumber
  high_pass,   ///< keeps the top third of the wavenumbers
  shift,       ///< f(x - distance) - f(x), and zero at the Nyquist wavenumber
};

/// Multiplies the Fourier modes of each column of a tile, whose rows are one periodic grid line.
///
/// FFTW transforms two real columns as one complex line. On a short line the same operator is
/// cheaper as a matrix, which is found by filtering a unit impulse with FFTW.
class LineFilter {
 public:
  /// For tiles of at most `width` columns.
  LineFilter(FilterKind kind, Index points, double length, int width);

  /// For the kind `shift`.
  void set_distance(double distance);

  /// Columns from `used_columns` on are zero, and stay so. May overwrite the tile. Thread-safe.
  void apply(const Tile& tile, int used_columns, const Destination& to) const;

 private:
  void apply_by_transforms(const Tile& tile, int used_columns, const Destination& to) const;

  FilterKind kind_;
  Index points_;
  double length_;
  int width_;
  std::vector<std::complex<double>> factors_;  // of the modes from 0 to points / 2
  TileTransform transform_;
  std::vector<double> matrix_;  // empty on a long line
};

}  // namespace rarefy
