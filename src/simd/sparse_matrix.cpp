#include "simd/sparse_matrix.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/sparse_matrix.cpp"
#include <hwy/foreach_target.h>

#include "simd/registers-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rarefy::HWY_NAMESPACE {
namespace {

template <class V>
HWY_INLINE void multiply(const SparseMatrix& matrix, int rows, const V* in, V* out) {
  constexpr Tag<V> d;
  constexpr int lanes = register_lanes<V>;
  const int* const starts = matrix.row_starts.data();
  const int* const columns = matrix.columns.data();
  const double* const values = matrix.values.data();
  for (int row = 0; row < rows; ++row) {
    Register<V> sums[width_of<V> / lanes];
    clear(d, sums);
    for (int entry = starts[row]; entry < starts[row + 1]; ++entry) {
      const auto value = hn::Set(d, values[entry]);
      const double* const from = doubles(in + columns[entry]);
      for (int i = 0; i < width_of<V> / lanes; ++i) {
        sums[i] = hn::MulAdd(value, hn::Load(d, from + i * lanes), sums[i]);
      }
    }
    for (int i = 0; i < width_of<V> / lanes; ++i) {
      hn::Store(sums[i], d, doubles(out + row) + i * lanes);
    }
  }
}

void multiply_block(const SparseMatrix& matrix, int rows, const Pack* in, Pack* out) {
  multiply(matrix, rows, in, out);
}

void multiply_point(const SparseMatrix& matrix, int rows, const double* in, double* out) {
  multiply(matrix, rows, in, out);
}

}  // namespace
}  // namespace rarefy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rarefy {

HWY_EXPORT(multiply_block);
HWY_EXPORT(multiply_point);

void SparseMatrix::apply(int rows, const Pack* in, Pack* out) const {
  HWY_DYNAMIC_DISPATCH(multiply_block)(*this, rows, in, out);
}

void SparseMatrix::apply(int rows, const double* in, double* out) const {
  HWY_DYNAMIC_DISPATCH(multiply_point)(*this, rows, in, out);
}

}  // namespace rarefy
#endif
