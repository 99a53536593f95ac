#pragma once

#include <array>
#include <numbers>

#include "rarefy/moments.hpp"
#include "velocity/basis.hpp"
#include "velocity/gaussian.hpp"

namespace rarefy {

/// The Maxwellian with the density, velocity and temperature of c.
template <class V>
Gaussian<V> local_maxwellian(const V* c, const Frame& frame) {
  Gaussian<V> maxwellian;
  maxwellian.density = c[0];
  const V per_density = 1 / c[0];
  V variance = 3;
  for (int axis = 0; axis < 3; ++axis) {
    const V mean = c[1 + axis] * per_density;
    maxwellian.velocity[axis] = frame.center[axis] + mean * (1 / frame.scale);
    variance += std::numbers::sqrt2 * c[second_degree_diagonal[axis]] * per_density - mean * mean;
  }
  maxwellian.temperature.fill(variance * (1 / (3 * frame.scale * frame.scale)));
  return maxwellian;
}

Moments moments_of(const double* c, int order, const Frame& frame);

/// The densities of mass, momentum (three) and energy.
using Invariants = std::array<double, 5>;
Invariants invariants_of(const double* c, const Frame& frame);

}  // namespace rarefy
