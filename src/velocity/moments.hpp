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

/// With w the velocity less u, the integrals of w^2 f / 3 and of w (w^2 - 5 theta) f / 2, in the
/// frame's units. They are linear in f, and at its own u and theta its pressure and heat flux.
template <class V>
struct CentralMoments {
  /// `density` stands for c_0.
  CentralMoments(const V& density, const V* c, int order, const std::array<V, 3>& u,
                 const V& theta) {
    constexpr double root_6 = std::numbers::sqrt2 * std::numbers::sqrt3;
    V speed = 0;
    V drift = 0;
    V trace = 3 * density;
    for (int a = 0; a < 3; ++a) {
      speed += u[a] * u[a];
      drift += u[a] * c[1 + a];
      trace += std::numbers::sqrt2 * c[second_degree_diagonal[a]];
    }
    const V squares = trace - 2 * drift + speed * density;
    pressure = squares * (1.0 / 3);
    for (int a = 0; a < 3; ++a) {
      V sum = (5 + speed) * c[1 + a] - u[a] * (squares + 2 * density) -
              5 * theta * (c[1 + a] - u[a] * density);
      for (int b = 0; b < 3; ++b) {
        const MultiIndex pair = moved(moved({}, a, 1), b, 1);
        sum += (a == b ? -2 * std::numbers::sqrt2 : -2) * u[b] * c[index_of(pair)];
        if (order > 2)
          sum += (a == b ? root_6 : std::numbers::sqrt2) * c[index_of(moved(pair, b, 1))];
      }
      heat_flux[a] = order > 2 ? 0.5 * sum : V(0);
    }
  }
  V pressure;
  std::array<V, 3> heat_flux;
};

/// Of a gas with d internal degrees of freedom, whose second distribution is as in Field. The
/// temperature is the mean over all degrees, and the heat flux the total.
struct MolecularMoments : Moments {
  MolecularMoments() : Moments{} {}
  MolecularMoments(const double* c, const double* internal, double d, int order,
                   const Frame& frame);
  double translational_temperature = 0;
  double internal_temperature = 0;
};

/// The densities of mass, momentum (three) and energy.
using Invariants = std::array<double, 5>;
Invariants invariants_of(const double* c, const Frame& frame);
inline void add_to(Invariants& total, const Invariants& more) {
  for (std::size_t i = 0; i < total.size(); ++i) total[i] += more[i];
}

}  // namespace rarefy
