#pragma once

#include <functional>
#include <memory>

#include "parallel/communicator.hpp"
#include "support/index.hpp"

namespace rarefy {

/// Anderson's acceleration of a fixed-point iteration, by PETSc's SNES on the ranks' communicator.
/// It holds 2 depth + `extra_vectors` vectors. Every function is collective.
class Anderson {
 public:
  static constexpr int extra_vectors = 8;

  Anderson(const Communicator& ranks, Index local_size, int depth);
  ~Anderson();

  /// Sets residual = x - G(x), which must be finite, and returns true; or returns false, on all
  /// ranks, to end the iteration.
  using Residual = std::function<bool(const double* x, double* residual)>;

  /// Iterates from `start`, with no memory of earlier calls, until `residual` ends it.
  void iterate(const double* start, const Residual& residual);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace rarefy
