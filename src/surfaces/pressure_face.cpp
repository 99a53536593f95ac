#include "surfaces/pressure_face.hpp"

#include <algorithm>
#include <numbers>

#include "numerics/root.hpp"

namespace rarefy {
namespace {

// Gas counts as leaving from about this drift on. The change must be smooth, or points where it
// stands still would never settle.
constexpr double leaving_drift = 2e-3;
constexpr double leaving_drift_at_inlet = 0.1;

}  // namespace

double PressureFace::opposing_momentum(double drift) {
  return (1 + drift * drift) * std::erfc(drift / std::numbers::sqrt2) / 2 -
         drift * std::exp(-drift * drift / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
}

Emission PressureFace::emit(const Conditions& face, const HalfMoments& arriving) const {
  if (!(face.pressure > 0)) return {.temperature = face.temperature};

  // The unknown is shifted, so that a drift of nothing has an absolute precision.
  const double drift =
      root_of_falling(
          [&](double shifted) {
            return face.pressure * opposing_momentum(shifted - 2) - arriving.momentum(0);
          },
          fastest_outflow + 2, sonic_drift(face) + 2) -
      2;
  Emission emission{.temperature = face.temperature};
  if (drift < 0 && arriving.mass() > 0) {
    const double threshold = is_inlet_ || face.inflow > 0 ? leaving_drift_at_inlet : leaving_drift;
    const double leaving = -std::expm1(-std::pow(drift / threshold, 2));
    const Vector3 slip = arriving.slip(std::sqrt(face.temperature));
    const HalfMoments unit = HalfMoments::of_maxwellian({-drift, 0, 0}, 1);
    const double own = arriving.energy(slip) / arriving.mass() * unit.mass() / unit.energy();
    const double hottest = std::max(face.temperature, face.hottest / 2);
    emission.temperature +=
        leaving * (std::clamp(own, face.temperature / 20, hottest) - face.temperature);
    emission.velocity = scaled(leaving, slip);
    emission.internal_temperature =
        std::lerp(face.temperature, arriving.internal_temperature(face.temperature), leaving);
  }
  emission.velocity[0] = drift * std::sqrt(emission.temperature);
  emission.density = face.pressure / emission.temperature;
  return emission;
}

}  // namespace rarefy
