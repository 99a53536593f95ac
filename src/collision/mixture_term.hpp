#pragma once

#include "collision/linearised_mixture.hpp"
#include "collision/mixture_exchange.hpp"
#include "collision/mixture_kernel.hpp"
#include "simd/blocks.hpp"

namespace rarefy {

/// The collision term of a mixture on a periodic grid. Degrees up to the tables' order collide.
/// Above it each species relaxes toward its own Maxwellian, at the sum over its partners of their
/// spectral radii. It conserves each mass, and the total momentum and energy.
class MixtureTerm {
 public:
  /// The tables must outlive it.
  MixtureTerm(const MixtureTables& all, const Symmetry& symmetry);

  void set_order(int order);

  /// out = keep * out + weight * the term, for one block of rows that have all parts. `out` may be
  /// `c`. Thread-safe, as is the next.
  template <class V>
  void apply(ConstRows c, double weight, double scale, double keep, Rows out) const;

  /// The term of a block whose parts follow each other, for the factors of MixtureKernel. Leaves
  /// each species' Maxwellian and internal temperature in `locals`.
  template <class V>
  void evaluate(const V* c, const V* factors, V* change, MixtureExchange::Local<V>* locals) const;

  /// The rate at which a species' highest degrees relax.
  template <class V>
  [[nodiscard]] V tail_rate(int s, const V* densities, const V* factors) const {
    const int count = mixture.count();
    V rate = 0;
    for (int r = 0; r < count; ++r)
      rate += linearised_->rates()[s * count + r].fastest.back() * factors[s * count + r] *
              densities[r];
    return rate;
  }

  [[nodiscard]] int order() const { return order_; }
  [[nodiscard]] int quadratic_order() const { return std::min(order_, tables.order()); }
  [[nodiscard]] const LinearisedMixture& linearised() const { return *linearised_; }

  const MixtureTables& tables;
  const Mixture& mixture;

 private:
  Symmetry symmetry_;
  int order_ = 0;
  MixtureKernel kernel_;
  std::unique_ptr<LinearisedMixture> linearised_;
  std::unique_ptr<MixtureExchange> exchange_;
};

/// One part of rows that have so many.
template <class Double>
RowsOf<Double> part_of(RowsOf<Double> rows, int part, int parts) {
  return {rows.data + rows.stride / parts * part, rows.stride, rows.count};
}

}  // namespace rarefy
