#include "velocity/projection.hpp"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "velocity/projection.cpp"
#include <hwy/foreach_target.h>

#include "simd/registers-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rarefy::HWY_NAMESPACE {
namespace {

constexpr int longest_unrolled_line = 11;

// Multiplies the lines of one length by U, of which every Step-th diagonal is nonzero. The First
// axis also applies the powers of the ratio for all three; the others work in place, and skip what
// U leaves alone. A line of Length > 0 lives in registers; Length = 0 stands for any longer line.
template <class V, int Step, bool First, int Length>
HWY_INLINE void multiply_lines(const V* matrix, const V* powers, int order, int length,
                               const int*& positions, const V* in, V* out) {
  constexpr Tag<V> d;
  const int n = Length > 0 ? Length : length;
  const int across = order + 1 - n;
  for (int line = 0; line <= across; ++line, positions += n) {
    for (int first = 0; first < width_of<V>; first += register_lanes<V>) {
      const auto at = [first](auto* value) { return doubles(value) + first; };
      Register<V> c[Length > 0 ? Length : max_order + 1];
      for (int k = 0; k < n; ++k) {
        c[k] = hn::Load(d, at(in + positions[k]));
        if constexpr (First) c[k] = c[k] * hn::Load(d, at(powers + across + k));
      }
      for (int l = First ? 0 : Step; l < n; ++l) {
        auto sum = c[l];
        for (int k = l - Step; k >= 0; k -= Step) {
          sum = hn::MulAdd(hn::Load(d, at(matrix + l * (l + 1) / 2 + k)), c[k], sum);
        }
        hn::Store(sum, d, at(out + positions[l]));
      }
    }
  }
}

template <class V, int Step, bool First, int... I>
void multiply_axis(const V* matrix, const V* powers, int order, const int* positions, const V* in,
                   V* out, std::integer_sequence<int, I...> /*unrolled*/) {
  for (int length = order + 1; length > longest_unrolled_line; --length) {
    multiply_lines<V, Step, First, 0>(matrix, powers, order, length, positions, in, out);
  }
  // Lengths beyond order + 1 have no lines.
  (multiply_lines<V, Step, First, longest_unrolled_line - I>(matrix, powers, order, 0, positions,
                                                             in, out),
   ...);
}

template <class V, int Step>
void project(const Projection& projection, const FrameChange<V>& change, const V* in, V* out) {
  constexpr auto unrolled = std::make_integer_sequence<int, longest_unrolled_line>();
  const int order = projection.order();
  multiply_axis<V, Step, true>(change.matrix(0), change.powers(), order, projection.lines(0), in,
                               out, unrolled);
  for (int axis = 1; axis < 3; ++axis) {
    multiply_axis<V, Step, false>(change.matrix(axis), change.powers(), order,
                                  projection.lines(axis), out, out, unrolled);
  }
}

void project_block(const Projection& projection, const FrameChange<Pack>& change, const Pack* in,
                   Pack* out) {
  (change.shifted() ? project<Pack, 1> : project<Pack, 2>)(projection, change, in, out);
}

void project_point(const Projection& projection, const FrameChange<double>& change,
                   const double* in, double* out) {
  (change.shifted() ? project<double, 1> : project<double, 2>)(projection, change, in, out);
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
