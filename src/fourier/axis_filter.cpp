#include "fourier/axis_filter.hpp"

#include "simd/pack.hpp"
#include "support/threads.hpp"

namespace rarefy {
namespace {

// In doubles. A tile fits the first-level cache, unless its rows would be too short to stream well;
// a batch is about the size of the second, unless that would make its messages small.
constexpr Index tile_size = 2816;
constexpr Index batch_size = 98304;
constexpr Index smallest_message = 2048;
constexpr Index thread_grain = 8192;
constexpr Index longest_wide_line = 1024;

int tile_width(Index length, int columns) {
  if (length > longest_wide_line) return 8;
  const Index narrowest = 32;
  const Index widest = std::max(narrowest, tile_size / length / 8 * 8);
  return static_cast<int>(round_up(divide_up(columns, divide_up(columns, widest)), 8));
}

Destination part_of(Destination whole, const AxisFilter::Strip& strip) {
  whole.values += strip.first_point * whole.row_stride + strip.first_column;
  whole.ahead = strip.ahead(whole.row_stride);
  whole.row_stride *= strip.point_stride;
  return whole;
}

}  // namespace

// A thread holds up to three tiles. Across ranks, the transport and the diagnostics each have a
// transpose of two tiles for every thread.
double AxisFilter::scratch_bytes(const Grid& grid, int ranks, int threads) {
  const Index longest = *std::max_element(grid.points.begin(), grid.points.end());
  const Index tiles = ranks > 1 ? 3 * longest + 4 * grid.planes() : 3 * longest;
  return static_cast<double>(tiles * threads * Index{sizeof(Pack)});
}

AxisFilter::AxisFilter(const Domain& domain, int axis, int columns)
    : domain_(domain),
      length_(domain.grid.points[axis]),
      point_stride_((axis > 0 ? domain.grid.points[0] : 1) *
                    (axis > 1 ? domain.grid.points[1] : 1)),
      columns_(columns),
      width_(tile_width(length_, columns)),
      tiles_per_line_(divide_up(columns, width_)),
      tiles_(domain.slab.points / length_ * tiles_per_line_),
      grain_(divide_up(thread_grain, length_ * width_)),
      period_(domain.grid.length[axis]) {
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

AxisFilter::Strip AxisFilter::strip(Index tile, double* values, Index row_stride,
                                    Index rows) const {
  const auto point_of = [this](Index index) {
    const Index line = index / tiles_per_line_;
    return line / point_stride_ * point_stride_ * length_ + line % point_stride_;
  };
  const auto column_of = [this](Index index) {
    return static_cast<int>(index % tiles_per_line_ * width_);
  };
  const Index next = std::min(tile + 1, tiles_ - 1);
  const int first_column = column_of(tile);
  const auto columns = static_cast<int>(round_up(std::min(width_, columns_ - first_column), 8));
  return {point_of(tile),
          point_stride_,
          first_column,
          {values, row_stride, rows, columns},
          point_of(next) - point_of(tile),
          column_of(next) - first_column};
}

void AxisFilter::apply_to_tile(Index tile, const LineFilter& filter, const Load& load,
                               const Destination& to) const {
  thread_local Buffer scratch;
  const Strip whole = strip(tile, scratch.reserve(length_ * width_), width_, length_);
  load(whole);
  filter.apply(whole.tile, columns_ - whole.first_column, part_of(to, whole));
}

void AxisFilter::apply(const LineFilter& filter, const Load& load, const Destination& to) {
  if (transpose_) return apply_across_slabs(*transpose_, filter, load, to);
  parallel_for(tiles_, grain_, [&](Index tile) { apply_to_tile(tile, filter, load, to); });
}

void AxisFilter::apply_in_plane(Index plane, const LineFilter& filter, const Load& load,
                                const Destination& to) const {
  const Index count = tiles_ / domain_.slab.planes;
  for (Index tile = plane * count; tile < (plane + 1) * count; ++tile)
    apply_to_tile(tile, filter, load, to);
}

void AxisFilter::apply_across_slabs(SlabTranspose& transpose, const LineFilter& filter,
                                    const Load& load, const Destination& to) const {
  const Index planes = domain_.slab.planes;
  const Index share = batch_ * width_;
  const Index round = batch_ * domain_.ranks.size();
  for (Index first = 0; first < tiles_; first += round) {
    const Index strips = planes > 0 ? std::min(round, tiles_ - first) : 0;
    const auto slab_strip = [&](Index i, double* buffer) {
      return strip(first + i, buffer + i / batch_ * planes * share + i % batch_ * width_, share,
                   planes);
    };
    parallel_for(strips, grain_, [&](Index i) { load(slab_strip(i, transpose.outgoing())); });
    transpose.slabs_to_lines();
    const Index own = first + domain_.ranks.rank() * batch_;
    parallel_for(std::clamp<Index>(tiles_ - own, 0, batch_), grain_, [&](Index i) {
      const Strip line = strip(own + i, transpose.incoming() + i * width_, share, length_);
      filter.apply(line.tile, columns_ - line.first_column,
                   {transpose.outgoing() + i * width_, share});
    });
    transpose.lines_to_slabs();
    parallel_for(strips, grain_, [&](Index i) {
      const Strip part = slab_strip(i, transpose.incoming());
      deliver(part.tile, part_of(to, part));
    });
  }
}

}  // namespace rarefy
