#pragma once

#include "collision/mixture.hpp"

namespace rarefy {

/// The rates at which the collisions of a species with a partner act on it, at the frame's
/// temperature. Each is still to be multiplied by the pair's factor and the partner's density.
struct PairRates {
  /// For the degrees up to `order`.
  PairRates(const MixtureTables& tables, int s, int r, int order);

  /// For all pairs, as [s][r].
  static std::vector<PairRates> of_all(const MixtureTables& tables, int order);

  double gamma;
  /// Of what lies beyond the series between walls. In one gas it is p / mu. In a mixture it is the
  /// rate that damps a wave exp(2 i x . g / |g|) in the species' own velocity x. Among its own kind
  /// that is 1.1 to 1.2 p / mu. It is held to 1.1, so that two identical species stay within 0.1%
  /// of one gas; and for molecules to p / mu, since internal energy diffuses by it.
  double tail;
  double friction;  ///< on its velocity
  // The p / mu of the species alone, times how much more than its own kind the partner does to:
  double exchange;              ///< collide, as viscosity counts that
  double diffusion;             ///< slow it
  std::vector<double> fastest;  ///< the spectral radius up to each degree
};

/// The Maxwell molecules that have the same rate for the first mode of each l.
Scattering as_maxwell_molecules(const Gas& gas);

/// Takes the factors of all pairs to the pairs' own temperatures, from those of the species in the
/// frame's unit: T = (m_r T_s + m_s T_r) / (m_s + m_r).
template <class V>
void warm_factors(const Mixture& mixture, const V* temperatures, const V* factors, V* warmed);

}  // namespace rarefy
