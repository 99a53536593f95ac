#include "rarefy/collision.hpp"

#include <fmt/format.h>

#include "collision/collision_term.hpp"

namespace rarefy {

struct CollisionOperator::Parts {
  Parts(const Gas& gas, int order, int table_order)
      : tables(gas, table_order), term(tables, KernelKind::factored) {
    term.set_order(order);
  }
  CollisionTables tables;
  CollisionTerm term;
};

CollisionOperator::CollisionOperator(const Gas& gas, int order, int collision_order) {
  const int table_order = std::min(order, collision_order);
  if (order > max_order || table_order < 2 || table_order > max_collision_order) {
    throw InputError(
        fmt::format("the order must be from 2 to {}, and the collision order from 2 to {}",
                    max_order, max_collision_order));
  }
  parts_ = std::make_shared<Parts>(gas, order, table_order);
}

int CollisionOperator::size() const { return basis_size(parts_->term.order()); }

std::vector<std::array<int, 3>> CollisionOperator::multi_indices() const {
  return rarefy::multi_indices(parts_->term.order());
}

void CollisionOperator::apply(std::span<const double> c, std::span<double> q, double scale) const {
  const Index stride = size();
  if (c.size() != q.size() || std::ssize(c) % stride != 0 || !(scale > 0)) {
    throw InputError(fmt::format(
        "c and q must be of one length, a multiple of {}, and the scale must be positive", stride));
  }
  const Index points = std::ssize(c) / stride;
  const double factor = parts_->term.scale_factor(scale);
  for_each_block(points, points == 1, [&](auto value, Index first, int count) {
    parts_->term.apply<decltype(value)>({&c[first * stride], stride, count}, factor, 0,
                                        {&q[first * stride], stride, count});
  });
}

double CollisionOperator::spectral_radius() const {
  return parts_->term.linearised().spectral_radius();
}
double CollisionOperator::viscosity() const { return parts_->term.linearised().viscosity(); }
double CollisionOperator::heat_conductivity() const {
  return parts_->term.linearised().heat_conductivity();
}

}  // namespace rarefy
