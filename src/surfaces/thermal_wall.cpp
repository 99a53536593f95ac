#include "surfaces/thermal_wall.hpp"

#include <algorithm>

#include "numerics/root.hpp"

namespace rarefy {

double ThermalWall::imbalance(const Conditions& wall, const HalfMoments& arriving) const {
  const HalfMoments entering = inner_->emit(wall, arriving).entering(arriving);
  return arriving.energy(wall.velocity) - entering.energy(wall.velocity) +
         wall.internal_degrees / 2 * (arriving.internal - entering.internal) + wall.heat_flux -
         wall.radiance * (std::pow(wall.temperature, 4) - std::pow(wall.ambient_temperature, 4));
}

// Beside a vacuum the polynomials may bring a negative flux, which has no temperature. The wall
// then goes by its heater and its radiation alone, or keeps its first guess.
Emission ThermalWall::emit(const Conditions& wall, const HalfMoments& arriving) const {
  if (is_uniform_ || is_joint_) return inner_->emit(wall, arriving);
  const bool has_gas = arriving.mass() > 0 && arriving.energy(wall.velocity) > 0;
  Conditions balanced = wall;
  const auto excess = [&](double temperature) {
    balanced.temperature = temperature;
    return imbalance(balanced, has_gas ? arriving : HalfMoments());
  };
  const double coldest = coldest_share * wall.temperature;
  const double hottest = std::min(wall.hottest, wall.temperature / coldest_share);
  balanced.temperature =
      excess(coldest) == 0 ? wall.temperature : root_of_falling(excess, coldest, hottest);
  return inner_->emit(balanced, arriving);
}

}  // namespace rarefy
