#pragma once

#include "collision/factored_plans.hpp"
#include "collision/kernel.hpp"
#include "collision/mixture.hpp"

namespace rarefy {

/// The quadratic terms of all pairs of species, on Hermite coefficients. Each species changes its
/// basis once, and each pair is coupled once for both.
class MixtureKernel {
 public:
  /// The tables must outlive it. Only one gas can have the dense kernel.
  MixtureKernel(const MixtureTables& tables, const Symmetry& symmetry,
                KernelKind kind = KernelKind::factored);

  /// Any order up to that of the tables.
  void set_order(int order);

  /// q_s = the sum over r of factors[s][r] Q_sr(c_s, c_r). The species lie `stride` apart.
  /// Thread-safe.
  template <class V>
  void apply(const V* c, const V* factors, Index stride, V* q) const;

  /// Multiplies and multiply-adds that one point takes.
  [[nodiscard]] double operations() const;

 private:
  int count_;
  int order_;
  std::unique_ptr<Kernel> dense_;
  std::vector<FactoredPlans> plans_;  // for each pair
};

}  // namespace rarefy
