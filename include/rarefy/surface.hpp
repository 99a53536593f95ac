#pragma once

#include <array>
#include <string>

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

}  // namespace rarefy
