#include "simd/blocks.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/blocks.cpp"
#include <hwy/foreach_target.h>

#include "simd/registers-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rarefy::HWY_NAMESPACE {
namespace {

constexpr Tag<Pack> d;
constexpr int lanes = register_lanes<Pack>;

void load_rows(ConstRows rows, int size, Pack* block) {
  for (int first = 0; first < Pack::width; first += lanes) {
    std::array<const double*, lanes> row;
    for (int i = 0; i < lanes; ++i) {
      row[i] = rows.data + std::min(first + i, rows.count - 1) * rows.stride;
    }
    int k = 0;
    for (; k + lanes <= size; k += lanes) {
      Square square;
      for (int i = 0; i < lanes; ++i) square[i] = hn::LoadU(d, row[i] + k);
      transpose(square);
      for (int i = 0; i < lanes; ++i) hn::Store(square[i], d, doubles(block + k + i) + first);
    }
    for (; k < size; ++k) {
      for (int i = 0; i < lanes; ++i) block[k].lanes[first + i] = row[i][k];
    }
  }
}

void store_rows(const Pack* block, int size, double factor, double keep, Rows rows) {
  for (int first = 0; first < rows.count; first += lanes) {
    const int count = std::min(lanes, rows.count - first);
    double* const data = rows.data + first * rows.stride;
    int k = 0;
    for (; k + lanes <= size; k += lanes) {
      Square square;
      for (int i = 0; i < lanes; ++i) square[i] = hn::Load(d, doubles(block + k + i) + first);
      transpose(square);
#pragma GCC unroll 8
      for (int i = 0; i < lanes; ++i) {
        if (i >= count) break;
        double* const to = data + i * rows.stride + k;
        const auto kept = keep == 0 ? hn::Zero(d) : hn::Set(d, keep) * hn::LoadU(d, to);
        hn::StoreU(hn::MulAdd(hn::Set(d, factor), square[i], kept), d, to);
      }
    }
    for (; k < size; ++k) {
      for (int i = 0; i < count; ++i) {
        double& entry = data[i * rows.stride + k];
        entry = factor * block[k].lanes[first + i] + (keep == 0 ? 0 : keep * entry);
      }
    }
  }
}

// Four running sums hide the latency of the multiply-add.
HWY_INLINE Register<Pack> add_squares(const double* values, int count, Index stride) {
  Register<Pack> sums[4];
  clear(d, sums);
  int k = 0;
  for (; k + 4 <= count; k += 4) {
    for (int i = 0; i < 4; ++i) {
      const auto value = hn::LoadU(d, values + (k + i) * stride);
      sums[i] = hn::MulAdd(value, value, sums[i]);
    }
  }
  for (; k < count; ++k) {
    const auto value = hn::LoadU(d, values + k * stride);
    sums[0] = hn::MulAdd(value, value, sums[0]);
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

// GCC 12 may under-align the temporary that a caller gives for the result.
void square_block(const Pack* block, int size, Pack* sum) {
  for (int first = 0; first < Pack::width; first += lanes) {
    hn::StoreU(add_squares(doubles(block) + first, size, Pack::width), d, doubles(sum) + first);
  }
}

double square_row(const double* values, int size) {
  double sum = hn::GetLane(hn::SumOfLanes(d, add_squares(values, size / lanes, lanes)));
  for (int k = size / lanes * lanes; k < size; ++k) sum += values[k] * values[k];
  return sum;
}

}  // namespace
}  // namespace rarefy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rarefy {

HWY_EXPORT(load_rows);
HWY_EXPORT(store_rows);
HWY_EXPORT(square_block);
HWY_EXPORT(square_row);

void load_block(ConstRows rows, int size, Pack* block) {
  HWY_DYNAMIC_DISPATCH(load_rows)(rows, size, block);
}

void store_block(const Pack* block, int size, double factor, double keep, Rows rows) {
  HWY_DYNAMIC_DISPATCH(store_rows)(block, size, factor, keep, rows);
}

Pack sum_of_squares(const Pack* block, int size) {
  Pack sum;
  HWY_DYNAMIC_DISPATCH(square_block)(block, size, &sum);
  return sum;
}

double sum_of_squares(const double* values, int size) {
  return HWY_DYNAMIC_DISPATCH(square_row)(values, size);
}

}  // namespace rarefy
#endif
