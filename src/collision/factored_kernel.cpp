#include "collision/factored_contraction.hpp"
#include "collision/factored_plans.hpp"
#include "collision/kernel.hpp"
#include "support/buffer.hpp"

namespace rarefy {
namespace {

// Changes to the Burnett basis, contracts there, and changes back.
class FactoredKernel final : public Kernel {
 public:
  FactoredKernel(const CollisionTables& tables, const Symmetry& symmetry)
      : order_(tables.order()), plans_(tables, symmetry) {}

  void set_order(int order) override { order_ = order; }
  void apply(const Pack* c, Pack* q) const override { evaluate(c, q); }
  void apply(const double* c, double* q) const override { evaluate(c, q); }
  [[nodiscard]] double operations() const override { return plans_.at<Pack>(order_).operations; }

 private:
  template <class V>
  void evaluate(const V* c, V* q) const {
    const FactoredPlan& plan = plans_.at<V>(order_);
    thread_local Buffer scratch;
    V* const sums = scratch.reserve<V>(plan.size);
    plan.from_hermite.apply(plan.size, c, q);
    contract(plan, q, sums);
    plan.to_hermite.apply(basis_size(plan.order), sums, q);
  }

  int order_;
  FactoredPlans plans_;
};

}  // namespace

std::unique_ptr<Kernel> make_factored_kernel(const CollisionTables& tables,
                                             const Symmetry& symmetry) {
  return std::make_unique<FactoredKernel>(tables, symmetry);
}

}  // namespace rarefy
