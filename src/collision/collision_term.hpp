#pragma once

#include <memory>

#include "collision/kernel.hpp"
#include "collision/linearised.hpp"
#include "simd/blocks.hpp"

namespace rarefy {

/// The collision term of an expansion of order N, with collision order N0:
/// the quadratic operator up to degree N0, and Q_k = nu rho (M_k - c_k) above it, where M is the
/// local Maxwellian and nu the spectral radius at order N0. It conserves mass, momentum and energy.
class CollisionTerm {
 public:
  /// The tables' order is N0, or the highest N that will be used if that is lower.
  CollisionTerm(const CollisionTables& tables, KernelKind kind, const Symmetry& symmetry = {});

  void set_order(int order);

  /// out = keep * out + factor * Q(c) at scale 1, for one block. Thread-safe.
  template <class V>
  void apply(ConstRows c, double factor, double keep, Rows out) const;

  /// beta^-gamma, which takes Q from scale 1 to scale beta.
  [[nodiscard]] double scale_factor(double scale) const;

  [[nodiscard]] int order() const { return order_; }
  [[nodiscard]] int quadratic_order() const { return std::min(order_, tables_.order()); }
  [[nodiscard]] const CollisionTables& tables() const { return tables_; }
  [[nodiscard]] const Kernel& kernel() const { return *kernel_; }
  /// At the quadratic order.
  [[nodiscard]] const LinearisedOperator& linearised() const { return linearised_; }

 private:
  const CollisionTables& tables_;
  std::unique_ptr<Kernel> kernel_;
  int order_;
  LinearisedOperator linearised_;
};

}  // namespace rarefy
