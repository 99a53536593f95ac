#pragma once

#include "bounded/discretisation.hpp"

namespace rarefy {

/// The amounts of mass, momentum and energy that a pocket's surfaces cannot change. A sweep does
/// not keep them, and a steady state does not determine them, so the iteration restores them.
class ConservedTotals {
 public:
  /// One for each total, as a mean departure in the iterate's own units.
  using Amounts = std::vector<double>;

  /// In time only the mass is kept, for which every face's flux is known.
  ConservedTotals(const Discretisation& space, bool mass_only);

  struct Total {
    int pocket;
    int invariant;  ///< among those of the LowUnknowns
  };
  /// By pocket.
  [[nodiscard]] const std::vector<Total>& list() const { return list_; }
  /// Where those of a pocket start in the list. They end where the next's start.
  [[nodiscard]] int first_of(int pocket) const { return firsts_[pocket]; }

  /// Collective, as are all below.
  [[nodiscard]] Amounts measure(const double* x) const;
  /// The same of low coefficients, as [element][point][low].
  [[nodiscard]] Amounts measure_low(const double* low) const;
  /// Scales each species, and then adds uniform momentum and energy.
  void restore(double* x, const Amounts& wanted) const;

  /// The rate at which given fluxes add to each, for a unit of path.
  [[nodiscard]] Amounts inflow() const;

 private:
  template <class Value>
  [[nodiscard]] Amounts integrate(const Value& value) const;
  [[nodiscard]] const Contents::Invariant& invariant_of(int total) const {
    return space_.low.invariants[list_[total].invariant];
  }

  void add_uniform(const Contents::Invariant& invariant, double lack, double* rows) const;

  const Discretisation& space_;
  std::vector<Total> list_;
  std::vector<int> firsts_{0};
};

}  // namespace rarefy
