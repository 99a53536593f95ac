#pragma once

#include <functional>

#include "bounded/discretisation.hpp"

namespace rarefy {

/// The correction of what a whole surface shares: one temperature, or one pressure. The low-order
/// equations hold those fixed. Their response to each is solved for once, and then added in the
/// amounts that keep every surface's balance. Every function is collective.
class SharedUnknowns {
 public:
  using Vector = std::vector<double>;

  /// What one part of the gas adds at a site to the balance of one of them.
  struct Balance {
    Index site;
    int unknown;
    Vector entering;  ///< how the low flux moments that enter change with the unknown
    // How the balance changes:
    Vector by_arriving;
    double by_unknown;
  };

  /// `solve` replaces a right side by its solution, and returns false if it fails, as does this.
  [[nodiscard]] bool prepare(const Discretisation& space, const LowOrder& equations,
                             std::vector<Balance> balances,
                             const std::function<bool(Vector&)>& solve);

  /// `error` is the solution for a step, in which change_at(site, moments) gives the change of what
  /// arrives.
  void add_responses(const Discretisation& space, const LowOrder& equations,
                     const std::function<void(Index, double*)>& change_at, Vector& error) const;

 private:
  /// The change of each balance under that of the gas, with what amend(site, arriving) adds to the
  /// moments that arrive.
  template <class Amend>
  [[nodiscard]] Vector imbalances(const Discretisation& space, const LowOrder& equations,
                                  const Vector& change, const Amend& amend) const;

  std::vector<Balance> balances_;
  std::vector<Vector> responses_;
  Vector matrix_;  // how each balance changes with each unknown
};

}  // namespace rarefy
