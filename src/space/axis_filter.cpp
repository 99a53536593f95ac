#include "space/axis_filter.hpp"

#include <cstdlib>
#include <numbers>

#include "support/threads.hpp"

namespace rarefy {
namespace {

// In doubles. A tile and its spectrum fit the first-level cache; a batch fits the second, unless
// that would make its messages small.
constexpr Index tile_size = 1536;
constexpr Index batch_size = 32768;
constexpr Index smallest_message = 2048;
constexpr Index thread_grain = 8192;

int tile_width(Index length, int columns) {
  const Index widest = std::max<Index>(8, tile_size / length / 8 * 8);
  return static_cast<int>(round_up(divide_up(columns, divide_up(columns, widest)), 8));
}

// Includes the 1 / n that FFTW leaves out.
std::vector<double> mode_factors(AxisFilter::Kind kind, Index n, double length) {
  std::vector<double> factors;
  for (Index j = 0; j < n; ++j) {
    const Index mode = 2 * j <= n ? j : j - n;
    double factor = 3 * std::abs(mode) > n ? 1 : 0;
    if (kind == AxisFilter::Kind::derivative) {
      factor = 2 * j == n ? 0 : 2 * std::numbers::pi * static_cast<double>(mode) / length;
    }
    factors.push_back(factor / static_cast<double>(n));
  }
  return factors;
}

}  // namespace

AxisFilter::AxisFilter(const Domain& domain, int axis, Kind kind, int columns)
    : domain_(domain),
      kind_(kind),
      length_(domain.grid.points[axis]),
      point_stride_((axis > 0 ? domain.grid.points[0] : 1) *
                    (axis > 1 ? domain.grid.points[1] : 1)),
      columns_(columns),
      width_(tile_width(length_, columns)),
      tiles_per_line_(divide_up(columns, width_)),
      tiles_(domain.slab.points / length_ * tiles_per_line_),
      grain_(divide_up(thread_grain, length_ * width_)),
      factors_(mode_factors(kind, length_, domain.grid.length[axis])),
      transform_(length_, width_) {
  const int ranks = domain.ranks.size();
  if (ranks == 1 || axis + 1 < domain.grid.dimensions) return;
  tiles_ = domain.grid.plane_size() * tiles_per_line_;
  const Index share = divide_up(tiles_, ranks);
  const auto threads = static_cast<Index>(domain.ranks.max(omp_get_max_threads()));
  const Index wanted = std::max(divide_up(threads * batch_size, length_ * width_),
                                divide_up(smallest_message, domain.slab.block * width_));
  batch_ = divide_up(share, divide_up(share, wanted));
  transpose_.emplace(domain.grid, domain.ranks, batch_ * width_);
}

AxisFilter::Strip AxisFilter::strip(Index tile, Index rows, double* values,
                                    Index row_stride) const {
  const Index line = tile / tiles_per_line_;
  const auto first_column = static_cast<int>(tile % tiles_per_line_ * width_);
  return {line / point_stride_ * point_stride_ * length_ + line % point_stride_,
          point_stride_,
          rows,
          first_column,
          std::min(width_, columns_ - first_column),
          values,
          row_stride};
}

// A tile, followed by room for its spectrum.
double* AxisFilter::thread_tile() const {
  thread_local Buffer scratch;
  return scratch.reserve(2 * length_ * width_);
}

void AxisFilter::filter(double* tile) const {
  double* const spectrum = tile + length_ * width_;
  transform_.forward(tile, spectrum);
  for (Index j = 0; j < length_; ++j) {
    double* const mode = spectrum + j * width_;
    const double factor = factors_[j];
    if (kind_ == Kind::high_pass) {
      for (int i = 0; i < width_; ++i) mode[i] *= factor;
      continue;
    }
    for (int i = 0; i < width_; i += 2) {
      const double real = mode[i];
      mode[i] = -factor * mode[i + 1];
      mode[i + 1] = factor * real;
    }
  }
  transform_.backward(spectrum, tile);
}

void AxisFilter::apply(const Transfer& load, const Transfer& store) {
  if (transpose_) return apply_across_slabs(load, store);
  parallel_for(tiles_, grain_, [&](Index tile) {
    const Strip whole = strip(tile, length_, thread_tile(), width_);
    for (Index j = 0; whole.columns < width_ && j < length_; ++j) {
      std::fill_n(whole.values + j * width_ + whole.columns, width_ - whole.columns, 0);
    }
    load(whole);
    filter(whole.values);
    store(whole);
  });
}

void AxisFilter::apply_across_slabs(const Transfer& load, const Transfer& store) {
  const Index planes = domain_.slab.planes;
  const Index share = batch_ * width_;
  const Index round = batch_ * domain_.ranks.size();
  for (Index first = 0; first < tiles_; first += round) {
    const Index count = std::min(round, tiles_ - first);
    const auto for_each_strip = [&](const Transfer& transfer) {
      parallel_for(planes > 0 ? count : 0, grain_, [&](Index i) {
        double* const values =
            transpose_->slabs() + i / batch_ * planes * share + i % batch_ * width_;
        transfer(strip(first + i, planes, values, share));
      });
    };
    for_each_strip(load);
    transpose_->slabs_to_lines();
    const Index own = first + domain_.ranks.rank() * batch_;
    parallel_for(std::clamp<Index>(tiles_ - own, 0, batch_), grain_, [&](Index i) {
      const Strip line = strip(own + i, length_, transpose_->lines() + i * width_, share);
      double* const tile = thread_tile();
      for (Index j = 0; j < length_; ++j) {
        std::copy_n(line.values + j * share, line.columns, tile + j * width_);
        std::fill_n(tile + j * width_ + line.columns, width_ - line.columns, 0);
      }
      filter(tile);
      for (Index j = 0; j < length_; ++j) {
        std::copy_n(tile + j * width_, line.columns, line.values + j * share);
      }
    });
    transpose_->lines_to_slabs();
    for_each_strip(store);
  }
}

}  // namespace rarefy
