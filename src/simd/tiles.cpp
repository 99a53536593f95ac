#include "simd/tiles.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/tiles.cpp"
#include <hwy/foreach_target.h>

#include "simd/registers-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rarefy::HWY_NAMESPACE {
namespace {

using Vec = Register<Pack>;
constexpr Tag<Pack> d;
constexpr Index lanes = register_lanes<Pack>;

HWY_INLINE void put(Vec value, Vec factor, const Destination& to, double* at) {
  prefetch(at + to.ahead);
  hn::Store(to.add ? hn::MulAdd(factor, value, hn::Load(d, at)) : factor * value, d, at);
}

void deliver_rows(Tile tile, Destination to) {
  const Vec factor = hn::Set(d, to.factor);
  for (Index row = 0; row < tile.rows; ++row) {
    for (Index column = 0; column < tile.columns; column += lanes) {
      put(hn::Load(d, tile.values + row * tile.row_stride + column), factor, to,
          to.values + row * to.row_stride + column);
    }
  }
}

constexpr int patch_rows = 4;
constexpr int widest_patch = register_count / 8;

// The patch of the product that starts at (row, column) and is `Width` registers wide.
template <int Width>
HWY_INLINE void multiply_patch(const double* matrix, const Tile& tile, const Destination& to,
                               Index row, Index column) {
  Vec sums[patch_rows][Width];
  Vec first[Width];
  const double* from = tile.values + column;
  for (int i = 0; i < Width; ++i) first[i] = hn::Load(d, from + i * lanes);
  for (auto& sum : sums) clear(d, sum);
  const Index column_length = round_up(tile.rows, Pack::width);
  const double* weights = matrix + row;
  for (Index j = 1; j < tile.rows; ++j) {
    from += tile.row_stride;
    weights += column_length;
    Vec values[Width];
    for (int i = 0; i < Width; ++i) values[i] = hn::Load(d, from + i * lanes) - first[i];
    for (int r = 0; r < patch_rows; ++r) {
      const Vec weight = hn::Set(d, weights[r]);
      for (int i = 0; i < Width; ++i) sums[r][i] = hn::MulAdd(weight, values[i], sums[r][i]);
    }
  }
  const Vec factor = hn::Set(d, to.factor);
#pragma GCC unroll 4
  for (int r = 0; r < patch_rows; ++r) {
    if (row + r == tile.rows) break;
    double* const at = to.values + (row + r) * to.row_stride + column;
    for (int i = 0; i < Width; ++i) put(sums[r][i], factor, to, at + i * lanes);
  }
}

void multiply_rows(const double* matrix, Tile tile, Destination to) {
  for (Index row = 0; row < tile.rows; row += patch_rows) {
    Index column = 0;
    for (; column + widest_patch * lanes <= tile.columns; column += widest_patch * lanes) {
      multiply_patch<widest_patch>(matrix, tile, to, row, column);
    }
    for (; column < tile.columns; column += lanes) multiply_patch<1>(matrix, tile, to, row, column);
  }
}

}  // namespace
}  // namespace rarefy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rarefy {

HWY_EXPORT(deliver_rows);
HWY_EXPORT(multiply_rows);

void deliver(const Tile& tile, const Destination& to) {
  HWY_DYNAMIC_DISPATCH(deliver_rows)(tile, to);
}

void deliver_product(const double* matrix, const Tile& tile, const Destination& to) {
  HWY_DYNAMIC_DISPATCH(multiply_rows)(matrix, tile, to);
}

}  // namespace rarefy
#endif
