#include "collision/mixture_kernel.hpp"

#include "collision/factored_contraction.hpp"
#include "support/buffer.hpp"

namespace rarefy {

MixtureKernel::MixtureKernel(const MixtureTables& tables, const Symmetry& symmetry, KernelKind kind)
    : count_(tables.mixture.count()), order_(tables.order()) {
  if (kind == KernelKind::dense) dense_ = make_dense_kernel(tables.of(0, 0));
  for (int r = 0; r < count_; ++r) {
    for (int s = 0; s <= r; ++s) plans_.emplace_back(tables.of(s, r), symmetry);
  }
}

void MixtureKernel::set_order(int order) {
  order_ = order;
  if (dense_) dense_->set_order(order);
}

double MixtureKernel::operations() const {
  if (dense_) return dense_->operations();
  double sum = 0;
  for (const FactoredPlans& plans : plans_) sum += plans.at<Pack>(order_).operations;
  return sum;
}

template <class V>
void MixtureKernel::apply(const V* c, const V* factors, Index stride, V* q) const {
  if (dense_) {
    dense_->apply(c, q);
    for (int k = 0; k < basis_size(order_); ++k) q[k] = factors[0] * q[k];
    return;
  }
  const auto plan_of = [&](int s, int r) -> const FactoredPlan& {
    return plans_[Mixture::index_of_pair(s, r)].template at<V>(order_);
  };
  const FactoredPlan& basis = plan_of(0, 0);
  const int size = basis.size;
  thread_local Buffer scratch;
  V* const a = scratch.reserve<V>(Index{2} * (count_ + 2) * size);
  V* const sums = a + count_ * size;
  V* const inputs = sums + count_ * size;
  V* const outputs = inputs + 2 * size;

  for (int s = 0; s < count_; ++s) {
    V* const own = sums + s * size;
    basis.from_hermite.apply(size, c + s * stride, a + s * size);
    contract(plan_of(s, s), a + s * size, own);
    const V factor = factors[s * (count_ + 1)];
    for (int k = 0; k < size; ++k) own[k] = factor * own[k];
  }
  const auto add = [&](int to, int from, const V* term) {
    const V factor = factors[to * count_ + from];
    for (int k = 0; k < size; ++k) sums[to * size + k] += factor * term[k];
  };
  for (int r = 1; r < count_; ++r) {
    for (int s = 0; s < r; ++s) {
      const bool are_adjacent = s + 1 == r;
      if (!are_adjacent) std::copy_n(a + r * size, size, std::copy_n(a + s * size, size, inputs));
      contract(plan_of(s, r), are_adjacent ? a + s * size : inputs, outputs);
      add(s, r, outputs);
      add(r, s, outputs + size);
    }
  }
  for (int s = 0; s < count_; ++s)
    basis.to_hermite.apply(basis_size(order_), sums + s * size, q + s * stride);
}

template void MixtureKernel::apply(const double*, const double*, Index, double*) const;
template void MixtureKernel::apply(const Pack*, const Pack*, Index, Pack*) const;

}  // namespace rarefy
