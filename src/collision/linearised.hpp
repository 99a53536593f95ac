#pragma once

#include <cmath>
#include <numbers>
#include <vector>

#include "collision/tables.hpp"
#include "numerics/symmetric_eigen.hpp"

namespace rarefy {

/// The operator linearised about the unit Maxwellian, L g = Q(e0, g) + Q(g, e0). It acts on n
/// alone, through one small symmetric block for each l.
class LinearisedOperator {
 public:
  LinearisedOperator(const CollisionTables& tables, int order);

  /// The block of l without its collision invariants, so it starts at n = first_n(l).
  [[nodiscard]] const EigenSystem& block(int l) const { return blocks_[l]; }
  static constexpr int first_n(int l) { return l < 2 ? 2 - l : 0; }

  /// nu, the fastest rate of decay.
  [[nodiscard]] double spectral_radius() const { return spectral_radius_; }

  /// Chapman-Enskog coefficients at unit density, temperature and Knudsen number.
  [[nodiscard]] double viscosity() const { return relaxation_time(2); }
  [[nodiscard]] double heat_conductivity() const { return 2.5 * relaxation_time(1); }

  /// The one that viscosity defines, (mu / p) sqrt(pi theta / 2): unlike a count of collisions, it
  /// is finite for every gas.
  [[nodiscard]] double mean_free_path() const {
    return viscosity() * std::sqrt(std::numbers::pi / 2);
  }

 private:
  [[nodiscard]] double relaxation_time(int l) const;

  std::vector<EigenSystem> blocks_;
  double spectral_radius_ = 0;
};

}  // namespace rarefy
