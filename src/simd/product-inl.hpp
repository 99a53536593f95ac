// The small matrix product, for the files that Highway compiles once for each instruction set.
#if defined(RAREFY_SIMD_PRODUCT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef RAREFY_SIMD_PRODUCT_INL
#undef RAREFY_SIMD_PRODUCT_INL
#else
#define RAREFY_SIMD_PRODUCT_INL
#endif

#include "simd/product.hpp"
#include "simd/registers-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rarefy::HWY_NAMESPACE {

/// The most columns that stay in registers at once.
constexpr int patch_columns = 3 * register_lanes<Pack>;

template <int Rows, int Width>
HWY_INLINE void multiply_patch(const Product& p, int row, int column) {
  constexpr Tag<Pack> d;
  constexpr Index lanes = register_lanes<Pack>;
  double* const out = p.out + row * p.out_row + column;
  Register<Pack> sums[Rows][Width];
  for (int r = 0; r < Rows; ++r) {
    for (int i = 0; i < Width; ++i)
      sums[r][i] = p.add ? hn::LoadU(d, out + r * p.out_row + i * lanes) : hn::Zero(d);
  }
  const double* left = p.left + row * p.left_row;
  const double* right = p.right + column;
  for (int k = 0; k < p.depth; ++k, left += p.left_column, right += p.right_row) {
    Register<Pack> values[Width];
    for (int i = 0; i < Width; ++i) values[i] = held(hn::LoadU(d, right + i * lanes));
    for (int r = 0; r < Rows; ++r) {
      const auto weight = hn::Set(d, left[r * p.left_row]);
      for (int i = 0; i < Width; ++i) sums[r][i] = hn::MulAdd(weight, values[i], sums[r][i]);
    }
  }
  for (int r = 0; r < Rows; ++r) {
    for (int i = 0; i < Width; ++i) hn::StoreU(sums[r][i], d, out + r * p.out_row + i * lanes);
  }
}

// Fours and threes, since a patch of fewer rows would wait on its own results.
template <int Width>
HWY_INLINE void multiply_columns(const Product& p, int column) {
  int row = 0;
  for (; p.rows - row >= 4 && (p.rows - row) % 3 != 0; row += 4)
    multiply_patch<4, Width>(p, row, column);
  for (; p.rows - row >= 3; row += 3) multiply_patch<3, Width>(p, row, column);
  for (; row < p.rows; ++row) multiply_patch<1, Width>(p, row, column);
}

HWY_INLINE void multiply_inline(const Product& p) {
  constexpr int lanes = register_lanes<Pack>;
  int column = 0;
  for (; p.columns - column > 2 * lanes; column += patch_columns) multiply_columns<3>(p, column);
  if (p.columns - column > lanes) return multiply_columns<2>(p, column);
  if (p.columns > column) multiply_columns<1>(p, column);
}

}  // namespace rarefy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
