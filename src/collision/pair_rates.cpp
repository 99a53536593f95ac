#include "collision/pair_rates.hpp"

#include <numbers>

#include "collision/linearised.hpp"
#include "numerics/gauss.hpp"
#include "simd/pack.hpp"

namespace rarefy {
namespace {

// The mean of (sqrt 2 |g|)^gamma under the weight |g|^(2 l) and the unit Gaussian.
double mean_speed_power(double gamma, int l) {
  return std::pow(2, gamma) * std::tgamma(l + (3 + gamma) / 2) / std::tgamma(l + 1.5);
}

double rate_of_degree(const Gas& gas, int l) {
  return -2 * std::numbers::pi * as_maxwell_molecules(gas).angular_moment(l);
}

// The wave's part of degree l in g has the weight (2 l + 1) j_l^2.
double wave_damping(const Gas& gas, double partner_share) {
  constexpr int highest = 30;
  const GaussRule rule = gauss_laguerre(24, (1 + gas.gamma()) / 2);
  double sum = 0;
  for (int l = 1; l <= highest; ++l) {
    double weight = 0;
    for (std::size_t i = 0; i < rule.nodes.size(); ++i)
      weight += rule.weights[i] *
                std::pow(std::sph_bessel(l, std::sqrt(8 * rule.nodes[i] * partner_share)), 2);
    if (weight > 1e-14 * partner_share) sum -= (2 * l + 1) * weight * gas.angular_moment(l);
  }
  return 2 * std::numbers::pi * mean_speed_power(gas.gamma(), 0) * sum;
}

// Against a partner at rest in its Maxwellian.
double radius_against(const MixtureTables& tables, int s, int r, int order) {
  double radius = 0;
  for (int l = 0; l <= order; ++l) {
    const int size = radial_count(order, l);
    std::vector<double> matrix(static_cast<std::size_t>(size) * size);
    for (int i = 0; i < size * size; ++i) matrix[i] = tables.by_own(s, r, l, i / size, i % size);
    radius = std::max(radius, -symmetric_eigen(matrix, size).values.front());
  }
  return radius;
}

}  // namespace

Scattering as_maxwell_molecules(const Gas& gas) {
  return {0, [gas](int l) { return gas.angular_moment(l) * mean_speed_power(gas.gamma(), l); }};
}

PairRates::PairRates(const MixtureTables& tables, int s, int r, int order) {
  const Mixture& mixture = tables.mixture;
  const Gas& gas = mixture.pair(s, r).gas;
  const Gas& own = mixture.pair(s, s).gas;
  const double share = mixture.partner_share(s, r);
  const double fluidity = 1 / LinearisedOperator(tables.of(s, s), order).viscosity();
  gamma = gas.gamma();
  tail = exchange = diffusion = fluidity;
  friction = 0;
  if (mixture.count() > 1) {
    const double most = (mixture.composition.degrees(s) > 0 ? 1 : 1.1) * fluidity;
    tail = wave_damping(gas, share) * std::min(1.0, most / wave_damping(own, 0.5));
    friction = share * rate_of_degree(gas, 1);
    exchange *= rate_of_degree(gas, 2) / rate_of_degree(own, 2);
    diffusion *= 2 * friction / rate_of_degree(own, 1);
  }
  for (int degree = 0; degree <= order; ++degree) {
    const int kept = std::max(2, degree);
    fastest.push_back(s == r ? LinearisedOperator(tables.of(s, s), kept).spectral_radius()
                             : radius_against(tables, s, r, kept));
  }
}

std::vector<PairRates> PairRates::of_all(const MixtureTables& tables, int order) {
  const int count = tables.mixture.count();
  std::vector<PairRates> all;
  all.reserve(static_cast<std::size_t>(count) * count);
  for (int i = 0; i < count * count; ++i) all.emplace_back(tables, i / count, i % count, order);
  return all;
}

template <class V>
void warm_factors(const Mixture& mixture, const V* temperatures, const V* factors, V* warmed) {
  const int count = mixture.count();
  for (int r = 0; r < count; ++r) {
    for (int s = 0; s <= r; ++s) {
      V power = temperatures[s] + mixture.partner_share(r, s) * (temperatures[r] - temperatures[s]);
      for (int i = 0; i < width_of<V>; ++i)
        lane(power, i) = std::pow(lane(power, i), mixture.pair(s, r).gas.gamma() / 2);
      warmed[s * count + r] = power * factors[s * count + r];
      warmed[r * count + s] = power * factors[r * count + s];
    }
  }
}

template void warm_factors(const Mixture&, const double*, const double*, double*);
template void warm_factors(const Mixture&, const Pack*, const Pack*, Pack*);

}  // namespace rarefy
