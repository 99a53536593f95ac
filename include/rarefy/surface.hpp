#pragma once

#include <array>
#include <string>
#include <vector>

namespace rarefy {

/// What the gas gives a face of the domain, or the solids of one name, in unit time. Absent axes
/// count as length 1.
struct SurfaceLoad {
  std::string name;
  double area = 0;
  double mass = 0;
  std::array<double, 3> force{};
  double energy = 0;
};

/// The same, with more of what is known of the surface.
struct SurfaceReport : SurfaceLoad {
  double pressure = 0;  ///< the mean normal force on unit area
  /// The mean of a wall's, of what a face emits, or of the gas at a symmetry plane.
  double temperature = 0;
  std::array<double, 3> torque{};  ///< about the origin
  double internal_energy = 0;      ///< the part of `energy` that is inside the molecules
  // NOLINTNEXTLINE(readability-redundant-member-init): an initialiser list may leave it out
  std::vector<double> component_mass{};  ///< the parts of `mass`, in a mixture
};

}  // namespace rarefy
