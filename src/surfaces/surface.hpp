#pragma once

#include <bitset>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "numerics/landmark.hpp"
#include "surfaces/wall_law.hpp"
#include "velocity/composition.hpp"

namespace rarefy {

enum class SurfaceKind { wall, open, symmetry, pressure };

/// A boundary of the gas, as one table of the deck gives it. A box lists its six faces, x_min to
/// z_max, and then the solids; the faces of periodic and absent axes have no name.
struct Surface {
  static constexpr int faces = 6;

  std::string name;
  std::string key;  ///< of its table in the deck
  SurfaceKind kind = SurfaceKind::wall;
  std::shared_ptr<const WallLaw> law;
  /// Those of one species, in its own R T. `normal` points into the gas.
  std::function<Conditions(const Vector3& position, const Vector3& normal, double time,
                           int species)>
      conditions;
  /// One of them that the species of a mixture settle together at each point; see JointWalls.
  double Conditions::*joint = nullptr;

  bool emits = true;      ///< whether it is ever more than a mirror
  bool reflects = false;  ///< or ever mirrors some
  // Whether it can change the amount that the gas has, other than by a given flux.
  bool takes_mass = false;
  std::bitset<Composition::most> takes_species;
  bool takes_slip = true;  ///< momentum along itself
  bool takes_energy = true;
  bool is_thermal = false;  ///< its temperature is a result
  /// The first of the tables that share its total flow or power, and the key of a given flow.
  int group = 0;
  std::string flow_key = "mass_flux";
  bool varies = false;  ///< in time
  bool varies_in_space = false;
  /// Those of its conditions on a line from `start` to `end` along an axis, in so many steps.
  std::function<std::vector<Landmark>(int axis, const Vector3& start, double time, double end,
                                      int steps)>
      landmarks;
  std::vector<Landmark> events;  ///< those in time

  /// A few times up to `end` at which to look at it: the start, and just after its first events.
  [[nodiscard]] std::vector<double> telling_times(double end) const;
};

/// A point of a quadrature rule on a surface.
struct SurfaceSite {
  int surface;
  int pocket;
  Vector3 position;
  Vector3 normal;  ///< into the gas
  double area;
};

}  // namespace rarefy
