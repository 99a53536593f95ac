#pragma once

#include <functional>

#include "grid/field.hpp"

namespace rarefy {

/// dc/dt = T(t, c) + C(t, c), as the time schemes see it. Every call is collective.
class Equation {
 public:
  /// Works on the entries [first, last) of the fields. It is called on several threads.
  using Update = std::function<void(Index first, Index last)>;
  /// The same, with values for those entries, the first at increment[0].
  using Increment = std::function<void(Index first, Index last, const double* increment)>;

  virtual ~Equation() = default;

  /// out = T(c) + C(t, c). `then` gets each range of `out` as soon as it is final, while it is
  /// still in cache, and may overwrite that range of `c`.
  virtual void slope(double time, const Field& c, Field& out, const Update& then) = 0;

  /// out = weight T(c), or += if `add`.
  virtual void transport(double time, const Field& c, double weight, bool add, Field& out) = 0;

  /// Solves y = b + weight C(t, y). `then` gets each range with its y - b, and may overwrite that
  /// range of `b`. Returns false, on all ranks, if it did not converge somewhere.
  virtual bool relax(double time, double weight, const Field& b, const Increment& then) = 0;
};

}  // namespace rarefy
