#include "fourier/line_filter.hpp"

#include <cstdlib>
#include <numbers>

namespace rarefy {
namespace {

constexpr Index longest_matrix_line = 48;

// Includes the 1 / n that FFTW leaves out.
std::vector<std::complex<double>> mode_factors(FilterKind kind, Index n, double length,
                                               double distance) {
  std::vector<std::complex<double>> factors;
  for (Index mode = 0; 2 * mode <= n; ++mode) {
    const double wavenumber =
        2 * mode == n ? 0 : 2 * std::numbers::pi * static_cast<double>(mode) / length;
    std::complex<double> factor = 3 * mode > n ? 1 : 0;
    if (kind == FilterKind::derivative) factor = {0, wavenumber};
    if (kind == FilterKind::shift)
      factor = std::polar(1.0, -wavenumber * std::fmod(distance, length)) - 1.0;
    factors.push_back(factor / static_cast<double>(n));
  }
  return factors;
}

}  // namespace

LineFilter::LineFilter(FilterKind kind, Index points, double length, int width)
    : kind_(kind), points_(points), length_(length), width_(width), transform_(points, width) {
  set_distance(0);
}

void LineFilter::set_distance(double distance) {
  factors_ = mode_factors(kind_, points_, length_, distance);
  if (points_ > longest_matrix_line) return;
  Buffer response(points_ * width_);
  response.data()[0] = 1;
  apply_by_transforms({response.data(), width_, points_, width_}, 1, {response.data(), width_});
  matrix_.clear();
  for (Index column = 0; column < points_; ++column) {
    for (Index row = 0; row < round_up(points_, 8); ++row) {
      matrix_.push_back(response.data()[(row + points_ - column) % points_ * width_]);
    }
  }
}

void LineFilter::apply(const Tile& tile, int used_columns, const Destination& to) const {
  if (matrix_.empty()) return apply_by_transforms(tile, used_columns, to);
  deliver_product(matrix_.data(), tile, to);
}

void LineFilter::apply_by_transforms(const Tile& tile, int used_columns,
                                     const Destination& to) const {
  thread_local Buffer scratch;
  double* const spectrum = scratch.reserve(2 * tile.rows * width_);
  double* values = tile.values;
  if (tile.row_stride != width_ || tile.columns != width_) {  // not the planned layout
    values = spectrum + tile.rows * width_;
    if (tile.columns != width_) std::fill_n(values, tile.rows * width_, 0);
    deliver(tile, {values, width_});
  }

  transform_.forward(values, spectrum);
  for (Index j = 0; j < tile.rows; ++j) {
    double* const mode = spectrum + j * width_;
    const auto factor = 2 * j <= points_ ? factors_[j] : std::conj(factors_[points_ - j]);
    for (int i = 0; i < width_; i += 2) {
      const double real = mode[i];
      mode[i] = factor.real() * real - factor.imag() * mode[i + 1];
      mode[i + 1] = factor.real() * mode[i + 1] + factor.imag() * real;
    }
  }
  transform_.backward(spectrum, values);

  // An unused column that shared a line with a used one has picked up its round-off.
  for (Index j = 0; used_columns < tile.columns && j < tile.rows; ++j)
    values[j * width_ + used_columns] = 0;
  deliver({values, width_, tile.rows, tile.columns}, to);
}

}  // namespace rarefy
