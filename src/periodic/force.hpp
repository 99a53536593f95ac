#pragma once

#include "grid/domain.hpp"
#include "grid/field.hpp"
#include "solver/problem.hpp"

namespace rarefy {

/// The force term, -a . grad_v f, which is beta a_d sqrt(k_d) c_(k - e_d). It involves no higher
/// degree, so it is exact in the basis.
class Force {
 public:
  /// Both must outlive it, and the problem must have a force.
  Force(const Problem& problem, const Domain& domain) : problem_(problem), domain_(domain) {}

  /// Evaluates the force at the grid's points, moved by `offset`. Collective.
  void set(double time, const Vector3& offset);

  void set_order(int order);
  /// out += weight times the term, for some points from `first` on. Thread-safe.
  void add(Index first, ConstRows c, double weight, Rows out) const;

 private:
  struct Push {
    int from, to;
    double root;
  };

  const Problem& problem_;
  const Domain& domain_;
  std::array<std::vector<Push>, 3> pushes_;
  std::vector<Vector3> values_;  // one, if it is uniform
  Vector3 offset_{};
};

}  // namespace rarefy
