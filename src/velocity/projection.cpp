#include "velocity/projection.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "velocity/projection.cpp"
#include <hwy/foreach_target.h>

#include "simd/registers-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rarefy::HWY_NAMESPACE {
namespace {

constexpr int longest_unrolled_line = 11;

// Multiplies `count` lines by T, of which every Step-th diagonal is nonzero. A line of Length > 0
// lives in registers; Length = 0 stands for any longer line.
template <class V, int Step, int Length>
void multiply_lines(const V* matrix, const int* positions, int count, int length, const V* in,
                    V* out) {
  if constexpr (Length > 0) {
    if (length != Length) {
      constexpr int next = Length == longest_unrolled_line ? 0 : Length + 1;
      return multiply_lines<V, Step, next>(matrix, positions, count, length, in, out);
    }
  }
  constexpr Tag<V> d;
  const int n = Length > 0 ? Length : length;
  for (int line = 0; line < count; ++line, positions += n) {
    for (int first = 0; first < width_of<V>; first += register_lanes<V>) {
      std::array<Register<V>, (Length > 0 ? Length : max_order + 1)> c;
      for (int k = 0; k < n; ++k) c[k] = hn::Load(d, doubles(in + positions[k]) + first);
      for (int l = 0; l < n; ++l) {
        const V* const row = matrix + l * (l + 1) / 2;
        auto sum = hn::Load(d, doubles(row + l) + first) * c[l];
        for (int k = l - Step; k >= 0; k -= Step) {
          sum = hn::MulAdd(hn::Load(d, doubles(row + k) + first), c[k], sum);
        }
        hn::Store(sum, d, doubles(out + positions[l]) + first);
      }
    }
  }
}

template <class V>
void project(const Projection& projection, const FrameChange<V>& change, const V* in, V* out) {
  const auto multiply = change.shifted() ? multiply_lines<V, 1, 1> : multiply_lines<V, 2, 1>;
  for (int axis = 0; axis < 3; ++axis) {
    const int* positions = projection.lines(axis);
    for (int count = 1, length = projection.order() + 1; length > 0; ++count, --length) {
      multiply(change.matrix(axis), positions, count, length, axis == 0 ? in : out, out);
      positions += count * length;
    }
  }
}

void project_block(const Projection& projection, const FrameChange<Pack>& change, const Pack* in,
                   Pack* out) {
  project(projection, change, in, out);
}

void project_point(const Projection& projection, const FrameChange<double>& change,
                   const double* in, double* out) {
  project(projection, change, in, out);
}

}  // namespace
}  // namespace rarefy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rarefy {

HWY_EXPORT(project_block);
HWY_EXPORT(project_point);

Projection::Projection(int order) : order_(order) {
  for (int axis = 0; axis < 3; ++axis) {
    for (int across = 0; across <= order; ++across) {
      for (int j = 0; j <= across; ++j) {
        const MultiIndex start = moved(moved({}, (axis + 1) % 3, j), (axis + 2) % 3, across - j);
        for (int k = 0; k + across <= order; ++k) {
          lines_[axis].push_back(index_of(moved(start, axis, k)));
        }
      }
    }
  }
}

void Projection::apply(const FrameChange<Pack>& change, const Pack* in, Pack* out) const {
  HWY_DYNAMIC_DISPATCH(project_block)(*this, change, in, out);
}

void Projection::apply(const FrameChange<double>& change, const double* in, double* out) const {
  HWY_DYNAMIC_DISPATCH(project_point)(*this, change, in, out);
}

}  // namespace rarefy
#endif
