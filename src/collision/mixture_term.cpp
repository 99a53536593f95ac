#include "collision/mixture_term.hpp"

#include "support/buffer.hpp"

namespace rarefy {

MixtureTerm::MixtureTerm(const MixtureTables& all, const Symmetry& symmetry)
    : tables(all), mixture(all.mixture), symmetry_(symmetry), kernel_(all, symmetry) {}

void MixtureTerm::set_order(int order) {
  order_ = order;
  kernel_.set_order(quadratic_order());
  linearised_ = std::make_unique<LinearisedMixture>(tables, quadratic_order());
  if (mixture.composition.is_molecular())
    exchange_ = std::make_unique<MixtureExchange>(tables, linearised_->rates(), quadratic_order(),
                                                  order, symmetry_);
}

template <class V>
void MixtureTerm::evaluate(const V* c, const V* factors, V* change,
                           MixtureExchange::Local<V>* locals) const {
  constexpr double hottest_inside = 1e3;
  const int count = mixture.count();
  const int size = basis_size(order_);
  kernel_.apply(c, factors, size, change);
  if (!exchange_ && order_ == quadratic_order()) return;

  EachSpecies<V> densities;
  EachSpecies<V> temperatures;
  for (int s = 0; s < count; ++s) {
    locals[s].shape = held_maxwellians(c + s * size);
    densities[s] = c[s * size];
    temperatures[s] = locals[s].shape.temperature[0];
  }
  for (int s = 0; s < count; ++s) {
    const V rate = tail_rate(s, densities.data(), factors);
    expand_gaussian(locals[s].shape, {}, quadratic_order() + 1, order_,
                    [&, first = s * size](int k, const V& m) {
                      change[first + k] = rate * (m - c[first + k]);
                    });
  }
  if (!exchange_) return;
  thread_local Buffer scratch;
  V* const warmed = scratch.reserve<V>(Index{count} * count);
  warm_factors(mixture, temperatures.data(), factors, warmed);
  std::fill(change + count * size, change + mixture.composition.parts() * size, 0);
  exchange_->measure(c, size, warmed, hottest_inside, locals);
  exchange_->apply(locals, c, size, change);
}

template <class V>
void MixtureTerm::apply(ConstRows c, double weight, double scale, double keep, Rows out) const {
  const int count = mixture.count();
  const int parts = mixture.composition.parts();
  const int size = basis_size(order_);
  thread_local Buffer scratch;
  thread_local std::vector<MixtureExchange::Local<V>> locals;
  locals.resize(count);
  V* const block = scratch.reserve<V>(Index{2} * parts * size + count * count);
  V* const change = block + parts * size;
  V* const factors = change + parts * size;
  for (int i = 0; i < count * count; ++i) factors[i] = mixture.factor(i / count, i % count, scale);
  for (int part = 0; part < parts; ++part)
    load_block(part_of(c, part, parts), size, block + part * size);
  evaluate(block, factors, change, locals.data());
  for (int part = 0; part < parts; ++part)
    store_block(change + part * size, size, weight, keep, part_of(out, part, parts));
}

template void MixtureTerm::apply<double>(ConstRows, double, double, double, Rows) const;
template void MixtureTerm::apply<Pack>(ConstRows, double, double, double, Rows) const;
template void MixtureTerm::evaluate(const double*, const double*, double*,
                                    MixtureExchange::Local<double>*) const;
template void MixtureTerm::evaluate(const Pack*, const Pack*, Pack*,
                                    MixtureExchange::Local<Pack>*) const;

}  // namespace rarefy
