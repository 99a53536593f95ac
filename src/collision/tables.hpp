#pragma once

#include <functional>
#include <optional>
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

/// What the tables need of a scattering law; see Gas.
struct Scattering {
  Scattering(const Gas& gas)  // implicit
      : gamma(gas.gamma()), angular_moment([gas](int l) { return gas.angular_moment(l); }) {}
  Scattering(double power, std::function<double(int)> moment)
      : gamma(power), angular_moment(std::move(moment)) {}

  double gamma;
  std::function<double(int)> angular_moment;
};

/// The collision tensor at scale 1, factored by the Wigner-Eckart theorem:
///   Q_{n3 l3 m3} = sum of R(n1 l1, n2 l2, n3 l3) G(l1 m1, l2 m2, l3 m3) a_{n1 l1 m1} a_{n2 l2 m2},
/// with R symmetric in its two inputs. Rows of the collision invariants are exactly zero, and so is
/// Q of the unit Maxwellian. Every lower order uses a part of the same tables.
///
/// Those of a pair of species have two sides, each on its own scale, and count particles. They take
/// one input from each side, and have an output for each. What one side gains of momentum and
/// energy, the other loses exactly.
class CollisionTables {
 public:
  /// `mass_ratio` makes them a pair's: it is the mass of side 0 over that of side 1.
  CollisionTables(const Scattering& law, int order, const WorkShare& share = {},
                  std::optional<double> mass_ratio = {});

  [[nodiscard]] int sides() const { return sides_; }

  [[nodiscard]] int order() const { return order_; }
  [[nodiscard]] double gamma() const { return gamma_; }
  [[nodiscard]] const BurnettBasis& basis() const { return basis_; }
  [[nodiscard]] const Gaunt& gaunt() const { return gaunt_; }

  [[nodiscard]] Index entries() const { return std::ssize(radial_); }

  /// R, for l1 >= l2 and an l3 from l1 - l2 to l1 + l2 in steps of two. `first` is the side of the
  /// first input.
  [[nodiscard]] double radial(int n1, int l1, int n2, int l2, int n3, int l3, int first = 0,
                              int output = 0) const {
    return radial_[(2 * first + output) * size_ + position(n1, l1, n2, l2, n3, l3)];
  }

 private:
  [[nodiscard]] Index position(int n1, int l1, int n2, int l2, int n3, int l3) const {
    return starts_[harmonic_index(l1, l2) * (order_ + 1) + l3] +
           (Index{n1} * radial_count(order_, l2) + n2) * radial_count(order_, l3) + n3;
  }

  int order_;
  int sides_;
  Index size_ = 0;  // for one choice of sides
  double gamma_;
  BurnettBasis basis_;
  Gaunt gaunt_;
  std::vector<Index> starts_;
  std::vector<double> radial_;
};

}  // namespace rarefy
