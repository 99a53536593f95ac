#pragma once

#include "bounded/discretisation.hpp"

namespace rarefy {

/// The amounts of mass, momentum and energy that a pocket's surfaces cannot change. A sweep does
/// not keep them, and a steady state does not determine them, so the iteration holds them.
class Holdings {
 public:
  /// Of pocket p, the invariant i is at 5 p + i, as a mean departure in the iterate's own units.
  using Amounts = std::vector<double>;

  /// In time only the mass is held, for which every face's flux is known.
  Holdings(const Discretisation& space, bool mass_only);

  [[nodiscard]] bool holds(int pocket, int invariant) const {
    return held_[5 * pocket + invariant];
  }
  [[nodiscard]] bool holds_in_any(int invariant) const;
  /// The low coefficient that stands for an invariant.
  [[nodiscard]] int coefficient(int invariant) const;

  /// Collective, as are the next two.
  [[nodiscard]] Amounts measure(const double* x) const;
  /// The same of low coefficients, where low(element) is [point][low].
  [[nodiscard]] Amounts measure(const std::function<const double*(Index)>& low) const;
  /// Scales f, and then adds uniform momentum and energy.
  void restore(double* x, const Amounts& wanted) const;

  /// The rate at which given fluxes add mass to each pocket, for a unit of path. Collective.
  [[nodiscard]] Amounts inflow() const;

 private:
  [[nodiscard]] Amounts integrate(
      const std::function<double(Index element, int point, int low)>& value) const;

  const Discretisation& space_;
  std::vector<bool> held_;
  std::array<std::vector<int>, 5> parts_;  // the low coefficients that add up to each invariant
};

}  // namespace rarefy
