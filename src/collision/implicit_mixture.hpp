#pragma once

#include "collision/mixture_term.hpp"
#include "velocity/projection.hpp"

namespace rarefy {

/// Solves c = b + a C(c) for the term C of a mixture, at each point on its own and for any a >= 0.
///
/// In the frame of the point's own velocity and temperature, it iterates
///   c <- c + (I - a L)^-1 (b + a C(c) - c)
/// from the Maxwellians. L depends on the composition, so its blocks are factored at each point. As
/// in ImplicitSolver, a point whose series would diverge in that frame stays in the common one.
class ImplicitMixture {
 public:
  /// For the order that `term` has now.
  explicit ImplicitMixture(const MixtureTerm& term) : term_(term), projection_(term.order()) {}

  /// increment = c - b for one block of rows that have all parts. Each species is solved to a share
  /// of its entry in `densest`. Returns false if some point did not converge. Thread-safe.
  template <class V>
  bool solve(ConstRows b, double a, double scale, const std::vector<double>& densest,
             Rows increment) const;

 private:
  template <class V>
  class Block;

  const MixtureTerm& term_;
  Projection projection_;
};

}  // namespace rarefy
