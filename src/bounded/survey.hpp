#pragma once

#include "bounded/discretisation.hpp"
#include "velocity/moments.hpp"

namespace rarefy {

/// What is known of an iterate as a whole. Norms are over all points of the gas, without weights.
struct Survey {
  Invariants invariants{};  ///< integrals over the gas
  double size = 0;          ///< the norm of the iterate's c
  /// The norm of the flow's own disturbance: of c less the Maxwellian of its mean.
  double disturbance = 0;
  double indicator = 0;           ///< of the worst species
  std::vector<double> densities;  ///< the mean of each species, in its own unit
  /// An estimate of the error in space as a share of the variation, from the share that each
  /// element's highest polynomial has in the variation of the low degrees.
  double spatial_tail = 0;
  double low_variation = 0;  ///< the integral of the square of that variation
  /// Gas under this density counts as none: its velocity and temperature mean nothing.
  double least_density = 0;
  double unphysical_points = 0;  ///< with a density or a pressure that is clearly negative
};

/// Collective.
Survey survey(const Discretisation& space, const double* x);

}  // namespace rarefy
