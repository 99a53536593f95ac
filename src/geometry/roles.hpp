#pragma once

#include "geometry/region.hpp"

namespace rarefy {

/// What the surfaces of a device are for, at one time: which are its two openings, and whether it
/// lies in a stream. It follows from their conditions alone.
class Roles {
 public:
  /// `between` names the two openings; if empty, they are those at the higher and the lower of two
  /// pressures. The region must outlive it.
  Roles(const Region& region, Composition composition, double time,
        const std::vector<std::string>& between);

  enum class End { neither, upstream, downstream };
  /// A face may be one end here and the other there.
  [[nodiscard]] End end_at(const Surface& surface, const Vector3& position,
                           const Vector3& normal) const;
  /// Of the gas that an opening holds; none where it has a given flow instead.
  [[nodiscard]] std::optional<double> pressure_at(const Surface& surface, const Vector3& position,
                                                  const Vector3& normal) const;
  /// Without its parts across the mirrors and the axis, which cancel in the whole device.
  [[nodiscard]] Vector3 of_whole(Vector3 force) const;

  struct Stream {
    double density = 0;
    double pressure = 0;
    Vector3 velocity{};
  };
  std::optional<Stream> stream;  ///< if all openings but vacuums emit the same moving gas
  bool has_two_ends = false;
  bool has_exhaust = false;  ///< whether gas is driven out through open faces

 private:
  [[nodiscard]] double level_at(const Surface& surface, const Vector3& position,
                                const Vector3& normal) const;
  [[nodiscard]] Stream emitted_at(const Surface& surface, const SurfaceSite& site) const;
  void note_mirror(Vector3 normal);

  Composition composition_;
  double time_;
  std::vector<std::string> between_;
  double lowest_ = HUGE_VAL;
  std::vector<Vector3> cancelled_;  // orthonormal
};

inline bool is_opening(const Surface& surface) {
  return surface.kind == SurfaceKind::open || surface.kind == SurfaceKind::pressure;
}

}  // namespace rarefy
