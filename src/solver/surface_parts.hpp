#pragma once

#include <array>

#include "rarefy/surface.hpp"

namespace rarefy {

/// The numbers of a SurfaceReport but its area, as a list. The first five are its loads.
struct SurfaceParts {
  struct Part {
    const char* name;
    const char* words;
    const char* unit;  ///< its name among the SI units
  };
  static constexpr std::array<Part, 10> list{{{"mass", "flow of mass", "surface_mass"},
                                              {"force_x", "force along x", "surface_force"},
                                              {"force_y", "force along y", "surface_force"},
                                              {"force_z", "force along z", "surface_force"},
                                              {"energy", "flow of energy", "surface_energy"},
                                              {"pressure", "pressure", "pressure"},
                                              {"temperature", "temperature", "temperature"},
                                              {"torque_x", "torque about x", "torque"},
                                              {"torque_y", "torque about y", "torque"},
                                              {"torque_z", "torque about z", "torque"}}};
  static constexpr int loads = 5;
  static constexpr int pressure = 5;
  static constexpr int temperature = 6;
  static constexpr int torque = 7;
  using Values = std::array<double, list.size()>;

  static Values of(const SurfaceReport& r) {
    return {r.mass,     r.force[0],    r.force[1],  r.force[2],  r.energy,
            r.pressure, r.temperature, r.torque[0], r.torque[1], r.torque[2]};
  }
  static SurfaceReport report(const std::string& name, double area, const Values& v) {
    return {{name, area, v[0], {v[1], v[2], v[3]}, v[4]}, v[5], v[6], {v[7], v[8], v[9]}};
  }
};

}  // namespace rarefy
