#pragma once

#include "simd/blocks.hpp"
#include "support/buffer.hpp"
#include "velocity/point_moments.hpp"

namespace rarefy {

/// The Hermite coefficients of one rank: a row for each point, padded with zeros to cache lines.
///
/// A row has the parts of its Composition, each padded likewise. With d internal degrees of freedom
/// a species has e = beta^2 g / (d / 2), where g carries the internal energy; so e = f in the
/// frame's own gas.
class Field {
 public:
  Field() = default;
  Field(Index points, int order, Composition composition = {})
      : points_(points),
        order_(order),
        composition_(std::move(composition)),
        parts_(composition_.parts()),
        values_(entries()) {}

  /// Of one part.
  static constexpr Index stride_of(int order) { return round_up(basis_size(order), Pack::width); }

  [[nodiscard]] Index points() const { return points_; }
  [[nodiscard]] int order() const { return order_; }
  [[nodiscard]] int size() const { return basis_size(order_); }
  [[nodiscard]] const Composition& composition() const { return composition_; }
  [[nodiscard]] int species() const { return composition_.count(); }
  [[nodiscard]] int parts() const { return parts_; }
  [[nodiscard]] Index stride() const { return parts() * stride_of(order_); }
  [[nodiscard]] Index entries() const { return points_ * stride(); }

  [[nodiscard]] double* data() { return values_.data(); }
  [[nodiscard]] const double* data() const { return values_.data(); }
  [[nodiscard]] double* row(Index point, int part = 0) {
    return data() + point * stride() + part * stride_of(order_);
  }
  [[nodiscard]] const double* row(Index point, int part = 0) const {
    return data() + point * stride() + part * stride_of(order_);
  }
  [[nodiscard]] ConstRows read(Index first, int count, int part = 0) const {
    return {row(first, part), stride(), count};
  }
  [[nodiscard]] Rows write(Index first, int count, int part = 0) {
    return {row(first, part), stride(), count};
  }

  [[nodiscard]] PointMoments at(Index point, const Frame& frame) const {
    return {composition_, row(point), stride_of(order_), order_, frame};
  }
  [[nodiscard]] MolecularMoments moments(Index point, const Frame& frame) const {
    return at(point, frame).whole();
  }
  [[nodiscard]] Invariants invariants(Index point, const Frame& frame) const {
    return at(point, frame).invariants();
  }

  /// Truncated, or padded with zeros.
  [[nodiscard]] Field at_order(int order) const {
    Field result(points_, order, composition_);
    parallel_for(points_, 64, [&](Index point) {
      for (int part = 0; part < parts(); ++part)
        std::copy_n(row(point, part), std::min(size(), result.size()), result.row(point, part));
    });
    return result;
  }

 private:
  Index points_ = 0;
  int order_ = 0;
  Composition composition_;
  int parts_ = 1;
  Buffer values_;
};

}  // namespace rarefy
