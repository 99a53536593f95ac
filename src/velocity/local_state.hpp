#pragma once

#include <algorithm>
#include <cmath>

#include "simd/pack.hpp"
#include "velocity/moments.hpp"

namespace rarefy {

/// A Maxwellian that the frame's series can hold, as near as may be to that of some coefficients,
/// in the frame's units. Beside a vacuum or behind a fast body even converged polynomials dip below
/// zero, so whatever needs a physical state takes this one.
struct LocalState {
  static constexpr double coldest = 0.05;
  static constexpr double hottest = 1.9;  ///< the series diverges at 2

  LocalState() = default;
  /// `c` has the degrees up to 2, in the order of the basis.
  explicit LocalState(const double* c, double fastest = 4) {
    if (!(c[0] > 1e-100)) return;
    const Gaussian<double> own = local_maxwellian(c, Frame{});
    const auto& [u, v, w] = own.velocity;
    const double speed = std::sqrt(u * u + v * v + w * w);
    const double share = speed > fastest ? fastest / speed : 1;
    density = own.density;
    velocity = {share * u, share * v, share * w};
    temperature = std::clamp(own.temperature[0], coldest, hottest);
  }

  [[nodiscard]] double speed() const { return std::hypot(velocity[0], velocity[1], velocity[2]); }
  /// The mean square of the velocity along an axis, about the frame's centre.
  [[nodiscard]] double spread() const { return temperature + speed() * speed() / 3; }
  [[nodiscard]] Gaussian<double> unit_maxwellian() const {
    return {1, velocity, {temperature, temperature, temperature}};
  }

  template <class V>
  void put_in(Gaussian<V>& maxwellians, int at) const {
    lane(maxwellians.density, at) = density;
    for (int axis = 0; axis < 3; ++axis) {
      lane(maxwellians.velocity[axis], at) = velocity[axis];
      lane(maxwellians.temperature[axis], at) = temperature;
    }
  }

  double density = 0;
  Vector3 velocity{};
  double temperature = 1;
};

/// The same in each lane of a block.
template <class V>
Gaussian<V> held_maxwellians(const V* c) {
  Gaussian<V> maxwellians;
  for (int i = 0; i < width_of<V>; ++i) {
    std::array<double, basis_size(2)> own{};
    for (std::size_t k = 0; k < own.size(); ++k) own[k] = lane(c[k], i);
    LocalState(own.data()).put_in(maxwellians, i);
  }
  return maxwellians;
}

}  // namespace rarefy
