#pragma once

#include <optional>

namespace rarefy {

class LinearisedOperator;

/// What a gas has beyond its elastic collisions.
struct Molecule {
  double internal_degrees = 0;  ///< d
  /// Z: the internal temperature tends to the mean one at the rate p / (Z mu).
  double collision_number = 1;
  /// K = kappa / (R mu). Without it, internal energy diffuses with the usual Schmidt number.
  std::optional<double> conductivity_ratio{};

  /// At constant pressure, over R.
  [[nodiscard]] double heat_capacity() const { return (5 + internal_degrees) / 2; }
  [[nodiscard]] double heat_ratio() const {
    return (5 + internal_degrees) / (3 + internal_degrees);
  }
  /// Over the shear viscosity.
  [[nodiscard]] double bulk_viscosity() const {
    return 2 * internal_degrees * collision_number / (3 * (3 + internal_degrees));
  }
};

/// Mason and Monchick's rates, in units of p / mu, at which the translational heat flux q and the
/// internal one relax:
///   dq/dt = -(tt q + ti q_i),   dq_i/dt = -(it q + ii q_i).
struct HeatFluxRates {
  static constexpr double usual_schmidt = 0.78;
  /// Beyond these a gas is none that is known, and its equations are stiff.
  static constexpr double least_schmidt = 0.1;
  static constexpr double largest_schmidt = 3;

  HeatFluxRates(const Molecule& molecule, const LinearisedOperator& elastic);

  /// The conductivity ratio that they give, and the one that another Schmidt number would.
  [[nodiscard]] double conductivity_ratio() const { return conductivity_ratio(schmidt()); }
  [[nodiscard]] double conductivity_ratio(double schmidt) const;
  [[nodiscard]] double schmidt() const { return ii - 1.5 * share; }

  double degrees;
  double share;      ///< 1 / ((3 + d) Z)
  double inelastic;  ///< the part of tt that elastic collisions do not give
  double tt, ti, it, ii;

 private:
  [[nodiscard]] double internal_weight() const;
};

}  // namespace rarefy
