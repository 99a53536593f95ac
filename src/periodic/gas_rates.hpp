#pragma once

#include "collision/pair_rates.hpp"
#include "solver/problem.hpp"

namespace rarefy {

/// The fastest rates of a problem's gas at one order, for any frame and densities of its species.
class GasRates {
 public:
  /// The problem must outlive it.
  GasRates(const Problem& problem, int order);

  [[nodiscard]] Rates operator()(const Grid& grid, const Frame& frame,
                                 const std::vector<double>& densities) const;
  /// That at which one species collides, as in Rates.
  [[nodiscard]] double collision(int s, double scale, const std::vector<double>& densities) const;

 private:
  const Problem& problem_;
  RateModel flight_;
  std::vector<PairRates> pairs_;
  std::vector<double> fastest_;  // of each pair
};

}  // namespace rarefy
