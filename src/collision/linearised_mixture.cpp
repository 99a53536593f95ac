#include "collision/linearised_mixture.hpp"

#include <numbers>
#include <numeric>

#include "collision/linearised.hpp"
#include "numerics/dense_solve.hpp"
#include "simd/pack.hpp"

namespace rarefy {
namespace {

// What a unit of the channel n = 1 holds: of the density times the temperature for l = 0, and of
// the heat flux for l = 1.
const double warmth_of_channel = std::sqrt(2.0 / 3);
const double heat_of_channel = std::sqrt(2.5);

}  // namespace

LinearisedMixture::LinearisedMixture(const MixtureTables& tables, int order)
    : tables_(tables),
      mixture_(tables.mixture),
      order_(order),
      rates_(PairRates::of_all(tables, order)) {
  for (int s = 0; s < mixture_.count(); ++s)
    heat_.emplace_back(mixture_.molecules[s], LinearisedOperator(tables.of(s, s), order));
}

int LinearisedMixture::size(int l) const {
  const int count = mixture_.count();
  return count * radial_count(order_, l) + (l < 2 ? mixture_.composition.parts() - count : 0);
}

// See MixtureExchange.
template <class V>
void LinearisedMixture::add_exchange(int l, int s, int r, const V* densities, const V* factors,
                                     V* block) const {
  const int count = mixture_.count();
  const int channels = radial_count(order_, l);
  const int inside = count * (channels - 1) + mixture_.composition.internal_part(s);
  const auto at = [&, all = size(l)](int row, int column) -> V& {
    return block[row * all + column];
  };
  const PairRates& pair = rates_[s * count + r];
  const HeatFluxRates& heat = heat_[s];
  const int own = s * channels + 1;
  if (l == 1) {
    const V frequency = factors[s * count + r] * densities[r];
    const double half = heat.degrees / 2;
    at(own, own) += -pair.exchange * heat.inelastic * frequency;
    at(own, inside) += -pair.exchange * heat.ti * half / heat_of_channel * frequency;
    at(inside, own) += -pair.exchange * heat.it / half * heat_of_channel * frequency;
    at(inside, inside) +=
        -(pair.exchange * heat.ii + (pair.diffusion - pair.exchange) * heat.schmidt()) * frequency;
    return;
  }
  const auto add_gap = [&](int row, const V& weight) {
    const V rate = pair.exchange / mixture_.molecules[s].collision_number * weight;
    at(row, own) += mixture_.partner_share(s, r) * warmth_of_channel * rate * densities[r];
    at(row, r * channels + 1) +=
        mixture_.partner_share(r, s) * warmth_of_channel * rate * densities[s];
    at(row, inside) += -1 * rate * densities[r];
  };
  const double share = heat.degrees / (3 + heat.degrees);
  add_gap(inside, (1 - share) * factors[s * count + r]);
  for (const auto& [one, other] : {std::pair(s, r), {r, s}})
    add_gap(one * channels + 1, -share * mixture_.partner_share(one, other) / warmth_of_channel *
                                    factors[one * count + other]);
}

template <class V>
void LinearisedMixture::fill(int l, const V* densities, const V* factors, V* block) const {
  const int count = mixture_.count();
  const int channels = radial_count(order_, l);
  const int all = size(l);
  std::fill_n(block, all * all, 0);
  for (int pair = 0; pair < count * count; ++pair) {
    const int s = pair / count;
    const int r = pair % count;
    const V own = factors[pair] * densities[r];
    const V partner = factors[pair] * densities[s];
    for (int n3 = 0; n3 < channels; ++n3) {
      V* const row = block + (s * channels + n3) * all;
      for (int n = 0; n < channels; ++n) {
        row[s * channels + n] += tables_.by_own(s, r, l, n3, n) * own;
        row[r * channels + n] += tables_.by_partner(s, r, l, n3, n) * partner;
      }
    }
    if (l < 2 && channels > 1 && mixture_.composition.degrees(s) > 0)
      add_exchange(l, s, r, densities, factors, block);
  }
}

template void LinearisedMixture::fill(int, const double*, const double*, double*) const;
template void LinearisedMixture::fill(int, const Pack*, const Pack*, Pack*) const;

std::vector<double> LinearisedMixture::block_at(int l, const std::vector<double>& densities,
                                                double theta) const {
  const int count = mixture_.count();
  std::vector<double> factors(static_cast<std::size_t>(count) * count);
  for (int i = 0; i < count * count; ++i)
    factors[i] = mixture_.factor(i / count, i % count, 1 / std::sqrt(theta));
  std::vector<double> block(static_cast<std::size_t>(size(l)) * size(l));
  fill(l, densities.data(), factors.data(), block.data());
  return block;
}

double LinearisedMixture::viscosity(const std::vector<double>& densities, double theta) const {
  const int channels = radial_count(order_, 2);
  std::vector<double> response(size(2));
  for (int s = 0; s < mixture_.count(); ++s) response[s * channels] = -densities[s];
  solve_dense(size(2), block_at(2, densities, theta).data(), 1, response.data());
  double sum = 0;
  for (int s = 0; s < mixture_.count(); ++s)
    sum += theta / mixture_.composition.mass(s) * response[s * channels];
  return sum;
}

double LinearisedMixture::mean_free_path(const std::vector<double>& densities, double theta) const {
  double pressure = 0;
  for (int s = 0; s < mixture_.count(); ++s)
    pressure += densities[s] * theta / mixture_.composition.mass(s);
  return viscosity(densities, theta) *
         std::sqrt(std::numbers::pi /
                   (2 * pressure * std::reduce(densities.begin(), densities.end())));
}

double LinearisedMixture::heat_conductivity(const std::vector<double>& densities,
                                            double theta) const {
  const Composition& composition = mixture_.composition;
  const int count = composition.count();
  const int channels = radial_count(order_, 1);
  const int all = size(1);
  std::vector<double> block = block_at(1, densities, theta);
  std::vector<double> response(all);
  std::vector<double> carried(all);
  double in_tail = 0;
  for (int s = 0; s < count; ++s) {
    std::fill_n(&block[s * channels * all], all, 0);
    block[s * channels * (all + 1)] = 1;
    const double drive = densities[s] / composition.root_mass(s);
    const double unit = theta * std::pow(composition.mass(s), -1.5);
    if (channels == 1) {
      double rate = 0;
      for (int r = 0; r < count; ++r)
        rate += mixture_.factor(s, r, 1 / std::sqrt(theta)) * densities[r] *
                rates_[s * count + r].fastest.back();
      in_tail += 2.5 * unit * drive / rate;
      continue;
    }
    response[s * channels + 1] = -heat_of_channel * drive;
    carried[s * channels + 1] = heat_of_channel * unit;
    if (composition.degrees(s) == 0) continue;
    const int inside = count * (channels - 1) + composition.internal_part(s);
    response[inside] = -drive;
    carried[inside] = composition.degrees(s) / 2 * unit;
  }
  solve_dense(all, block.data(), 1, response.data());
  return std::inner_product(carried.begin(), carried.end(), response.begin(), in_tail);
}

}  // namespace rarefy
