#pragma once

#include <array>

namespace rarefy {

/// The macroscopic fields at one point.
struct Moments {
  double density;
  std::array<double, 3> velocity;
  double temperature;
  std::array<double, 6> stress;  ///< trace-free: xx, xy, xz, yy, yz, zz
  std::array<double, 3> heat_flux;
};

/// Those of one component of a mixture.
struct ComponentMoments {
  double fraction;  ///< of the molecules
  std::array<double, 3> velocity;
  double temperature;  ///< over all its degrees of freedom, about its own velocity
};

}  // namespace rarefy
