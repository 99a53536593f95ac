#include "collision/maxwell_likeness.hpp"

#include "collision/factored_contraction.hpp"
#include "collision/linearised.hpp"

namespace rarefy {

MaxwellLikeness::MaxwellLikeness(const Mixture& mixture, const std::vector<PairRates>& rates,
                                 int collision_order, const Contents& contents)
    : count_(mixture.count()), terms_(rates.size()) {
  for (const MultiIndex& k : contents.low) low_.push_back(index_of(k));
  const int order = std::min(3, collision_order);
  const CollisionTables alike(Gas::soft_sphere(1), order);
  const double viscosity = LinearisedOperator(alike, order).viscosity();
  const Composition& composition = mixture.composition;
  for (int r = 0; r < count_; ++r) {
    add_terms(alike, r, r, viscosity * rates[r * (count_ + 1)].exchange);
    for (int s = 0; s < r; ++s)
      add_terms({as_maxwell_molecules(mixture.pair(s, r).gas),
                 order,
                 {},
                 composition.mass(s) / composition.mass(r)},
                s, r, 1);
  }
}

// Q(a + b) - Q(a - b) is four times the symmetric form, and twice that of a pair.
void MaxwellLikeness::add_terms(const CollisionTables& tables, int s, int r, double unit) {
  const FactoredPlan plan(tables, tables.order(), LaneUse::points, {});
  const int size = plan.size;
  const int sides = tables.sides();
  const auto used = static_cast<int>(std::ranges::lower_bound(low_, size) - low_.begin());
  std::array<Pack, std::size_t{2} * basis_size(3)> c;
  std::array<Pack, std::size_t{2} * basis_size(3)> a;
  std::array<Pack, std::size_t{2} * basis_size(3)> q;
  for (int first = 0; first < used; ++first) {
    for (int second = 0; second < used; ++second) {
      c.fill(0);
      c[low_[first]] = 1;
      lane(c[(sides - 1) * size + low_[second]], 0) += 1;
      lane(c[(sides - 1) * size + low_[second]], 1) -= 1;
      for (int side = 0; side < sides; ++side)
        plan.from_hermite.apply(size, &c[side * size], &a[side * size]);
      contract(plan, a.data(), q.data());
      for (int side = 0; side < sides; ++side) {
        plan.to_hermite.apply(size, &q[side * size], c.data());
        for (int row = 0; row < used; ++row) {
          const double value = (lane(c[low_[row]], 0) - lane(c[low_[row]], 1)) * unit * sides / 4;
          if (std::abs(value) < 1e-13) continue;
          if (side == 0) terms_[s * count_ + r].push_back({row, first, second, value});
          if (side == 1) terms_[r * count_ + s].push_back({row, second, first, value});
        }
      }
    }
  }
}

void MaxwellLikeness::add_jacobian(const LocalState* states, const double* factors, int stride,
                                   double* block) const {
  const auto low = static_cast<int>(low_.size());
  EachSpecies<Contents::Low> maxwellians;
  for (int s = 0; s < count_; ++s) {
    maxwellians[s].fill(0);
    add_gaussian(states[s].unit_maxwellian(), Frame{}, 3, maxwellians[s].data());
  }
  for (int pair = 0; pair < count_ * count_; ++pair) {
    const int s = pair / count_;
    const int r = pair % count_;
    const double by_own = factors[pair] * states[r].density;
    const double by_partner = factors[pair] * states[s].density;
    for (const auto& [row, own, partner, value] : terms_[pair]) {
      double* const entries = block + (s * low + row) * stride;
      entries[s * low + own] += by_own * value * maxwellians[r][low_[partner]];
      entries[r * low + partner] += by_partner * value * maxwellians[s][low_[own]];
    }
  }
}

}  // namespace rarefy
