#pragma once

#include "collision/pair_rates.hpp"

namespace rarefy {

/// The collisions of a mixture, linearised about unit Maxwellians. They act on n and the species
/// alone, through one block for each l. Its unknowns are the Burnett channels of each f; for l < 2
/// the first channel of each e - theta_i f follows.
class LinearisedMixture {
 public:
  /// The tables must outlive it.
  LinearisedMixture(const MixtureTables& tables, int order);

  [[nodiscard]] const std::vector<PairRates>& rates() const { return rates_; }
  [[nodiscard]] int size(int l) const;

  /// By rows, for the species' densities and the factors of MixtureKernel.
  template <class V>
  void fill(int l, const V* densities, const V* factors, V* block) const;

  /// By the method of Chapman and Enskog, at these densities and R T, and a Knudsen number of 1.
  [[nodiscard]] double viscosity(const std::vector<double>& densities, double theta) const;
  /// (mu / p) sqrt(pi p / (2 rho))
  [[nodiscard]] double mean_free_path(const std::vector<double>& densities, double theta) const;
  /// Where no species diffuses; over the first one's gas constant.
  [[nodiscard]] double heat_conductivity(const std::vector<double>& densities, double theta) const;

 private:
  template <class V>
  void add_exchange(int l, int s, int r, const V* densities, const V* factors, V* block) const;
  [[nodiscard]] std::vector<double> block_at(int l, const std::vector<double>& densities,
                                             double theta) const;

  const MixtureTables& tables_;
  const Mixture& mixture_;
  int order_;
  std::vector<PairRates> rates_;
  std::vector<HeatFluxRates> heat_;
};

}  // namespace rarefy
