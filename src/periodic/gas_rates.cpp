#include "periodic/gas_rates.hpp"

#include "collision/linearised.hpp"

namespace rarefy {

GasRates::GasRates(const Problem& problem, int order)
    : problem_(problem), flight_(order, problem.largest_acceleration) {
  const auto& tables = problem.tables;
  if (!tables) return;
  order = std::min(order, tables->order());
  pairs_ = PairRates::of_all(*tables, order);
  const int count = problem.composition.count();
  for (int pair = 0; pair < count * count; ++pair) {
    const int s = pair / count;
    double& fastest = fastest_.emplace_back(pairs_[pair].fastest.back());
    if (problem.composition.degrees(s) == 0) continue;
    const HeatFluxRates rates(tables->mixture.molecules[s],
                              LinearisedOperator(tables->of(s, s), order));
    const double coupling = std::sqrt(rates.ti * rates.it);
    fastest = std::max(fastest, std::max({1.0, rates.tt + coupling, rates.ii + coupling}) *
                                    std::max(pairs_[pair].exchange, pairs_[pair].diffusion));
  }
}

double GasRates::collision(int s, double scale, const std::vector<double>& densities) const {
  double rate = 0;
  const int count = problem_.composition.count();
  for (int r = 0; r < count && problem_.tables; ++r)
    rate += fastest_[s * count + r] * densities[r] * problem_.tables->mixture.factor(s, r, scale);
  return rate;
}

// A difference between two species relaxes at the sum of their rates, so the others' friction is
// added to the fastest.
Rates GasRates::operator()(const Grid& grid, const Frame& frame,
                           const std::vector<double>& densities) const {
  const int count = problem_.composition.count();
  Rates rates;
  std::vector<double> frictions(count);
  for (int s = 0; s < count; ++s) {
    rates.transport =
        std::max(rates.transport, flight_(grid, problem_.composition.frame_of(s, frame)));
    rates.collision = std::max(rates.collision, collision(s, frame.scale, densities));
    for (int r = 0; r < count && problem_.tables; ++r) {
      if (r != s)
        frictions[s] += pairs_[s * count + r].friction * densities[r] *
                        problem_.tables->mixture.factor(s, r, frame.scale);
    }
  }
  std::ranges::sort(frictions);
  if (count > 1) rates.collision += frictions[count - 2];
  return rates;
}

}  // namespace rarefy
