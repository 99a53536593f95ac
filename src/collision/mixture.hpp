#pragma once

#include "collision/molecule.hpp"
#include "collision/tables.hpp"
#include "velocity/composition.hpp"

namespace rarefy {

/// How the species of a gas collide. One gas is a mixture of one.
///
/// With C the coefficients of a species' mass, and Q_sr from the tables of a pair,
///   dC_s/dt = the sum over r of strength_sr beta^-gamma_sr Q_sr(C_s, C_r) / (m_r knudsen).
/// The strength of the first species with itself is 1.
struct Mixture {
  static Mixture pure(const Gas& gas, const Molecule& molecule = {}) {
    return {Composition::pure(molecule.internal_degrees), {molecule}, {{gas}}};
  }

  struct Pair {
    Gas gas;
    double strength = 1;
  };
  /// Either way round.
  static int index_of_pair(int s, int r) { return harmonic_index(std::max(s, r), std::min(s, r)); }
  [[nodiscard]] const Pair& pair(int s, int r) const { return pairs[index_of_pair(s, r)]; }
  [[nodiscard]] int count() const { return composition.count(); }

  /// All that multiplies Q_sr but the Knudsen number.
  [[nodiscard]] double factor(int s, int r, double scale) const {
    return pair(s, r).strength * std::pow(scale, -pair(s, r).gas.gamma()) / composition.mass(r);
  }
  /// m_r / (m_s + m_r)
  [[nodiscard]] double partner_share(int s, int r) const {
    return composition.mass(r) / (composition.mass(s) + composition.mass(r));
  }

  Composition composition;
  std::vector<Molecule> molecules;
  std::vector<Pair> pairs;
};

/// The tables of every pair. Side 0 is the species that comes first.
class MixtureTables {
 public:
  MixtureTables(Mixture laws, int order, const WorkShare& share = {});

  [[nodiscard]] int order() const { return tables_[0].order(); }
  [[nodiscard]] const CollisionTables& of(int s, int r) const {
    return tables_[Mixture::index_of_pair(s, r)];
  }

  // At unit Maxwellians, the derivatives of the channel (n3, l) of Q_sr by the channel (n, l):
  [[nodiscard]] double by_own(int s, int r, int l, int n3, int n) const {
    return of(s, r).radial(n, l, 0, 0, n3, l, s > r ? 1 : 0, s > r ? 1 : 0);
  }
  [[nodiscard]] double by_partner(int s, int r, int l, int n3, int n) const {
    return of(s, r).radial(n, l, 0, 0, n3, l, r > s ? 1 : 0, s > r ? 1 : 0);
  }

  /// Its strengths and molecules do not enter the tables, and may be set later.
  Mixture mixture;

 private:
  std::vector<CollisionTables> tables_;
};

}  // namespace rarefy
