#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "rarefy/error.hpp"
#include "rarefy/gas.hpp"

namespace rarefy {

/// The Boltzmann collision operator alone, on Hermite coefficients. It needs no MPI.
///
/// A point holds c_k = integral of f(v) phi_k(scale (v - center)) dv, where phi_k is the product of
/// He_{k_d} / sqrt(k_d!) over the three axes. The operator does not depend on the centre.
class CollisionOperator {
 public:
  /// Degrees above `collision_order` relax toward the local Maxwellian instead of colliding.
  CollisionOperator(const Gas& gas, int order, int collision_order);
  CollisionOperator(const Gas& gas, int order) : CollisionOperator(gas, order, order) {}

  /// The number of coefficients at a point, and their k in order.
  [[nodiscard]] int size() const;
  [[nodiscard]] std::vector<std::array<int, 3>> multi_indices() const;

  /// q = Q(c) at Knudsen number 1, for any number of points stored one after the other. The two
  /// must not overlap. Uses the OpenMP threads, and may be called from several threads at once.
  void apply(std::span<const double> c, std::span<double> q, double scale = 1) const;

  /// At unit density, temperature and Knudsen number.
  [[nodiscard]] double spectral_radius() const;
  [[nodiscard]] double viscosity() const;
  [[nodiscard]] double heat_conductivity() const;

 private:
  struct Parts;
  std::shared_ptr<const Parts> parts_;
};

}  // namespace rarefy
