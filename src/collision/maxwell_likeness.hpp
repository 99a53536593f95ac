#pragma once

#include "collision/pair_rates.hpp"
#include "velocity/contents.hpp"
#include "velocity/local_state.hpp"

namespace rarefy {

/// The collisions of the low degrees, as those of Maxwell molecules with the same rates. Theirs
/// close exactly on the low degrees in any frame, where any other gas's would be cut short, and can
/// even turn unstable.
class MaxwellLikeness {
 public:
  MaxwellLikeness(const Mixture& mixture, const std::vector<PairRates>& rates, int collision_order,
                  const Contents& contents);

  /// Adds their derivative at Maxwellians to `block`, whose rows are `stride` apart and begin with
  /// the low degrees of each species. `factors` are those of MixtureKernel, at that temperature.
  void add_jacobian(const LocalState* states, const double* factors, int stride,
                    double* block) const;

 private:
  // Q_sr has value * c_s[own] * c_r[partner] in this row.
  struct Term {
    int row, own, partner;
    double value;
  };

  void add_terms(const CollisionTables& tables, int s, int r, double unit);

  int count_;
  std::vector<int> low_;                  // places in the basis
  std::vector<std::vector<Term>> terms_;  // [s][r]
};

}  // namespace rarefy
