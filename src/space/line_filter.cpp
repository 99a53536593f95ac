#include "space/line_filter.hpp"

#include <cstdlib>
#include <numbers>

namespace rarefy {
namespace {

constexpr Index longest_matrix_line = 48;

// Includes the 1 / n that FFTW leaves out.
std::vector<double> mode_factors(FilterKind kind, Index n, double length) {
  std::vector<double> factors;
  for (Index j = 0; j < n; ++j) {
    const Index mode = 2 * j <= n ? j : j - n;
    double factor = 3 * std::abs(mode) > n ? 1 : 0;
    if (kind == FilterKind::derivative) {
      factor = 2 * j == n ? 0 : 2 * std::numbers::pi * static_cast<double>(mode) / length;
    }
    factors.push_back(factor / static_cast<double>(n));
  }
  return factors;
}

}  // namespace

LineFilter::LineFilter(FilterKind kind, Index points, double length, int width)
    : kind_(kind),
      width_(width),
      factors_(mode_factors(kind, points, length)),
      transform_(points, width) {
  if (points > longest_matrix_line) return;
  Buffer response(points * width);
  response.data()[0] = 1;
  apply_by_transforms({response.data(), width, points, width}, 1, {response.data(), width});
  for (Index column = 0; column < points; ++column) {
    for (Index row = 0; row < round_up(points, 8); ++row) {
      matrix_.push_back(response.data()[(row + points - column) % points * width]);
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
    const double factor = factors_[j];
    if (kind_ == FilterKind::high_pass) {
      for (int i = 0; i < width_; ++i) mode[i] *= factor;
      continue;
    }
    for (int i = 0; i < width_; i += 2) {
      const double real = mode[i];
      mode[i] = -factor * mode[i + 1];
      mode[i + 1] = factor * real;
    }
  }
  transform_.backward(spectrum, values);

  // An unused column that shared a line with a used one has picked up its round-off.
  for (Index j = 0; used_columns < tile.columns && j < tile.rows; ++j)
    values[j * width_ + used_columns] = 0;
  deliver({values, width_, tile.rows, tile.columns}, to);
}

}  // namespace rarefy
