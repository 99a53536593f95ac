#pragma once

#include <functional>
#include <span>
#include <vector>

#include "collision/burnett.hpp"
#include "collision/harmonics.hpp"
#include "rarefy/gas.hpp"

namespace rarefy {

constexpr int max_collision_order = 30;

/// Lets several processes build one table. Each fills its share and leaves zeros elsewhere, and
/// `add_up` sums over them, so the result has the same bits for any `count`.
struct WorkShare {
  int index = 0;
  int count = 1;
  std::function<void(std::span<double>)> add_up;
};

/// The collision tensor at scale 1, factored by the Wigner-Eckart theorem:
///   Q_{n3 l3 m3} = sum of R(n1 l1, n2 l2, n3 l3) G(l1 m1, l2 m2, l3 m3) a_{n1 l1 m1} a_{n2 l2 m2},
/// with R symmetric in its two inputs. Rows of the collision invariants are exactly zero, and so is
/// Q of the unit Maxwellian. Every lower order uses a part of the same tables.
class CollisionTables {
 public:
  CollisionTables(const Gas& gas, int order, const WorkShare& share = {});

  [[nodiscard]] int order() const { return order_; }
  [[nodiscard]] double gamma() const { return gamma_; }
  [[nodiscard]] const BurnettBasis& basis() const { return basis_; }
  [[nodiscard]] const Gaunt& gaunt() const { return gaunt_; }

  [[nodiscard]] Index entries() const { return std::ssize(radial_); }

  /// R, for l1 >= l2 and an l3 from l1 - l2 to l1 + l2 in steps of two.
  [[nodiscard]] double radial(int n1, int l1, int n2, int l2, int n3, int l3) const {
    return radial_[position(n1, l1, n2, l2, n3, l3)];
  }

 private:
  [[nodiscard]] Index position(int n1, int l1, int n2, int l2, int n3, int l3) const {
    return starts_[harmonic_index(l1, l2) * (order_ + 1) + l3] +
           (Index{n1} * radial_count(order_, l2) + n2) * radial_count(order_, l3) + n3;
  }

  int order_;
  double gamma_;
  BurnettBasis basis_;
  Gaunt gaunt_;
  std::vector<Index> starts_;
  std::vector<double> radial_;
};

}  // namespace rarefy
