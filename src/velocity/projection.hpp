#pragma once

#include <array>
#include <vector>

#include "simd/pack.hpp"
#include "velocity/basis.hpp"

namespace rarefy {

/// The one-dimensional matrices of a change of frame, x' = ratio x + shift, in each lane:
/// T_lk = U_lk ratio^k and U_lk = sqrt(binomial(l, k)) m_{l-k}, with m the Gaussian factor of mean
/// `shift` and variance ratio^2. U is lower triangular with a unit diagonal, so every moment up to
/// the order is kept, and the opposite change undoes it exactly.
template <class V>
class FrameChange {
 public:
  /// A change of scale alone: ratio = new scale / old scale.
  void set(int order, const V& ratio);
  /// With a change of centre: shift = new scale * (old centre - new centre).
  void set(int order, const V& ratio, const std::array<V, 3>& shift);

  /// Without a shift, U_lk vanishes for odd l - k.
  [[nodiscard]] bool shifted() const { return shifted_; }
  [[nodiscard]] const V* powers() const { return powers_.data(); }
  /// U. Row l starts at l (l + 1) / 2.
  [[nodiscard]] const V* matrix(int axis) const { return matrices_[shifted_ ? axis : 0].data(); }

 private:
  void set_powers(int order, const V& ratio);

  bool shifted_ = false;
  std::vector<V> powers_;
  std::array<std::vector<V>, 3> matrices_;
};

/// Applies changes of frame axis by axis, in O(N^4) operations.
class Projection {
 public:
  explicit Projection(int order);

  /// `out` may be `in`.
  void apply(const FrameChange<Pack>& change, const Pack* in, Pack* out) const;
  void apply(const FrameChange<double>& change, const double* in, double* out) const;

  [[nodiscard]] int order() const { return order_; }
  /// The positions of the coefficients along every line parallel to `axis`, longest lines first.
  /// There are j + 1 lines of length order + 1 - j.
  [[nodiscard]] const int* lines(int axis) const { return lines_[axis].data(); }

 private:
  int order_;
  std::array<std::vector<int>, 3> lines_;
};

}  // namespace rarefy
