#pragma once

#include "collision/internal_exchange.hpp"
#include "collision/pair_rates.hpp"
#include "velocity/contents.hpp"
#include "velocity/local_state.hpp"

namespace rarefy {

/// The InternalExchange of every species. Its rates add over the partners. Each collision draws a
/// molecule's internal temperature toward that of the pair's relative motion, and takes the energy
/// from the two f in the shares that they have in that motion.
///
/// `factors` are those of MixtureKernel, at the pairs' temperatures. All is thread-safe.
class MixtureExchange {
 public:
  /// The tables and the rates must outlive it. The order is that of the whole series.
  MixtureExchange(const MixtureTables& tables, const std::vector<PairRates>& rates,
                  int collision_order, int order, const Symmetry& symmetry);

  template <class V>
  using Local = InternalExchange::Local<V>;

  /// Fills one for each species, which has its shape. `c` has all parts, `stride` apart.
  template <class V>
  void measure(const V* c, Index stride, const V* factors, double limit, Local<V>* locals) const;
  /// Adds to the elastic terms of each f in `change`, and sets those of each e.
  template <class V>
  void apply(const Local<V>* locals, const V* c, Index stride, V* change) const;

  /// Adds the derivative of that at Maxwellians of one temperature. The unknowns of `block` are the
  /// low degrees of each f, and then those of each sqrt(d / 2) (e - theta_i f).
  void add_jacobian(const LocalState* states, const double* factors, const Contents& gas,
                    const Contents& internal, double* block) const;

 private:
  const Mixture& mixture_;
  const std::vector<PairRates>& rates_;
  int order_;
  std::vector<InternalExchange> exchanges_;
};

}  // namespace rarefy
