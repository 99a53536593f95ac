#include <mutex>

#include "collision/factored_contraction.hpp"
#include "collision/kernel.hpp"
#include "support/buffer.hpp"

namespace rarefy {
namespace {

// Changes to the Burnett basis, contracts there, and changes back. Each order's plan is made at
// its first use and kept, so an order that comes back costs nothing.
class FactoredKernel final : public Kernel {
 public:
  FactoredKernel(const CollisionTables& tables, const Symmetry& symmetry)
      : tables_(tables), symmetry_(symmetry), order_(tables.order()), plans_(2 * order_ + 2) {}

  void set_order(int order) override { order_ = order; }
  void apply(const Pack* c, Pack* q) const override { evaluate(LaneUse::points, c, q); }
  void apply(const double* c, double* q) const override { evaluate(LaneUse::radial_pairs, c, q); }
  [[nodiscard]] double operations() const override { return plan_for(LaneUse::points).operations; }

 private:
  struct LazyPlan {
    std::once_flag built;
    std::unique_ptr<FactoredPlan> plan;
  };

  [[nodiscard]] const FactoredPlan& plan_for(LaneUse use) const {
    LazyPlan& lazy = plans_[2 * order_ + static_cast<int>(use)];
    std::call_once(lazy.built, [&] {
      lazy.plan = std::make_unique<FactoredPlan>(tables_, order_, use, symmetry_);
    });
    return *lazy.plan;
  }

  template <class V>
  void evaluate(LaneUse use, const V* c, V* q) const {
    const FactoredPlan& plan = plan_for(use);
    thread_local Buffer scratch;
    V* const sums = scratch.reserve<V>(plan.size);
    plan.from_hermite.apply(plan.size, c, q);
    contract(plan, q, sums);
    plan.to_hermite.apply(basis_size(plan.order), sums, q);
  }

  const CollisionTables& tables_;
  Symmetry symmetry_;
  int order_;
  mutable std::vector<LazyPlan> plans_;
};

}  // namespace

std::unique_ptr<Kernel> make_factored_kernel(const CollisionTables& tables,
                                             const Symmetry& symmetry) {
  return std::make_unique<FactoredKernel>(tables, symmetry);
}

}  // namespace rarefy
