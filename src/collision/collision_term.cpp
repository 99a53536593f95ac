#include "collision/collision_term.hpp"

#include <cmath>

#include "support/buffer.hpp"
#include "velocity/moments.hpp"

namespace rarefy {

CollisionTerm::CollisionTerm(const CollisionTables& tables, KernelKind kind,
                             const Symmetry& symmetry)
    : tables_(tables),
      kernel_(kind == KernelKind::dense ? make_dense_kernel(tables)
                                        : make_factored_kernel(tables, symmetry)),
      order_(tables.order()),
      linearised_(tables, order_) {}

void CollisionTerm::set_order(int order) {
  order_ = order;
  kernel_->set_order(quadratic_order());
  linearised_ = LinearisedOperator(tables_, quadratic_order());
}

double CollisionTerm::scale_factor(double scale) const { return std::pow(scale, -tables_.gamma()); }

template <class V>
void CollisionTerm::apply(ConstRows c, double factor, double keep, Rows out) const {
  const int size = basis_size(quadratic_order());
  thread_local Buffer scratch;
  V* const block = scratch.reserve<V>(Index{2} * size);
  load_block(c, size, block);
  kernel_->apply(block, block + size);
  store_block(block + size, size, factor, keep, out);

  if (order_ == quadratic_order()) return;
  for (int point = 0; point < c.count; ++point) {
    const double* const from = c.data + point * c.stride;
    double* const to = out.data + point * out.stride;
    if (keep == 0) std::fill(to + size, to + basis_size(order_), 0);
    const double rate = factor * linearised_.spectral_radius() * from[0];
    expand_gaussian(local_maxwellian(from, {}), {}, quadratic_order() + 1, order_,
                    [=](int k, double m) { to[k] = keep * to[k] + rate * (m - from[k]); });
  }
}

template void CollisionTerm::apply<double>(ConstRows, double, double, Rows) const;
template void CollisionTerm::apply<Pack>(ConstRows, double, double, Rows) const;

}  // namespace rarefy
