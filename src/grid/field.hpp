#pragma once

#include "simd/blocks.hpp"
#include "support/buffer.hpp"
#include "velocity/basis.hpp"

namespace rarefy {

/// The Hermite coefficients of one rank: a row for each point, padded with zeros to cache lines.
class Field {
 public:
  Field() = default;
  Field(Index points, int order) : points_(points), order_(order), values_(entries()) {}

  static constexpr Index stride_of(int order) { return round_up(basis_size(order), Pack::width); }

  [[nodiscard]] Index points() const { return points_; }
  [[nodiscard]] int order() const { return order_; }
  [[nodiscard]] int size() const { return basis_size(order_); }
  [[nodiscard]] Index stride() const { return stride_of(order_); }
  [[nodiscard]] Index entries() const { return points_ * stride(); }

  [[nodiscard]] double* data() { return values_.data(); }
  [[nodiscard]] const double* data() const { return values_.data(); }
  [[nodiscard]] double* row(Index point) { return data() + point * stride(); }
  [[nodiscard]] const double* row(Index point) const { return data() + point * stride(); }
  [[nodiscard]] ConstRows read(Index first, int count) const {
    return {row(first), stride(), count};
  }
  [[nodiscard]] Rows write(Index first, int count) { return {row(first), stride(), count}; }

  /// Truncated, or padded with zeros.
  [[nodiscard]] Field at_order(int order) const {
    Field result(points_, order);
    parallel_for(points_, 64, [&](Index point) {
      std::copy_n(row(point), std::min(size(), result.size()), result.row(point));
    });
    return result;
  }

 private:
  Index points_ = 0;
  int order_ = 0;
  Buffer values_;
};

}  // namespace rarefy
