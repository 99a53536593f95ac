#include "geometry/roles.hpp"

#include <utility>

namespace rarefy {
namespace {

constexpr double same_within = 1e-11;

bool are_level(double a, double b) {
  return a == b || std::abs(a - b) < same_within * std::min(std::abs(a), std::abs(b));
}

bool are_one_stream(const Roles::Stream& a, const Roles::Stream& b) {
  return are_level(a.density, b.density) && are_level(a.pressure, b.pressure) &&
         length_of(shifted(a.velocity, -1, b.velocity)) <= same_within * length_of(a.velocity);
}

}  // namespace

Roles::Roles(const Region& region, Composition composition, double time,
             const std::vector<std::string>& between)
    : composition_(std::move(composition)), time_(time), between_(between) {
  if (region.is_axisymmetric) cancelled_ = {{0, 1, 0}, {0, 0, 1}};
  std::vector<double> levels;  // up to three
  double lowest_held = HUGE_VAL;
  bool walls_pass = false;
  bool walls_supply = false;
  bool moves = false;
  bool is_uniform = true;
  for (Index wall = 0; wall < std::ssize(region.wall_surfaces); ++wall) {
    const Surface& surface = region.surfaces[region.wall_surfaces[wall]];
    for (const SurfaceSite& site : region.sites_on(wall)) {
      if (surface.kind == SurfaceKind::symmetry && site.area > 0) note_mirror(site.normal);
      for (int s = 0; s < composition_.count() && surface.kind == SurfaceKind::wall; ++s) {
        const Conditions own = surface.conditions(site.position, site.normal, time, s);
        walls_pass = walls_pass || own.inflow != 0 || own.sticking > 0;
        walls_supply = walls_supply || own.inflow > 0 || own.pressure > 0;
      }
      if (!is_opening(surface)) continue;
      const double level = level_at(surface, site.position, site.normal);
      lowest_ = std::min(lowest_, level);
      if (surface.kind == SurfaceKind::pressure) lowest_held = std::min(lowest_held, level);
      if (levels.size() < 3 &&
          std::ranges::none_of(levels, [&](double known) { return are_level(known, level); }))
        levels.push_back(level);
      const Stream emitted = emitted_at(surface, site);
      if (emitted.density == 0) continue;
      moves = moves || length_of(emitted.velocity) > 0;
      is_uniform = is_uniform && are_one_stream(stream.value_or(emitted), emitted);
      stream = emitted;
    }
  }
  if (!moves || !is_uniform) stream.reset();
  has_two_ends = !between.empty() || (levels.size() == 2 && !moves && !walls_pass);
  has_exhaust = !moves && levels.size() == (walls_supply ? 1U : 2U) && lowest_ < lowest_held &&
                !are_level(lowest_, lowest_held);
  for (const Surface& surface : region.surfaces) {
    if (!between.empty() && surface.name == between[1])
      has_exhaust = surface.kind == SurfaceKind::open;
  }
}

void Roles::note_mirror(Vector3 normal) {
  normal = of_whole(normal);
  if (const double length = length_of(normal); length > 1e-3)
    cancelled_.push_back(scaled(1 / length, normal));
}

Vector3 Roles::of_whole(Vector3 force) const {
  for (const Vector3& across : cancelled_) force = shifted(force, -dot(force, across), across);
  return force;
}

Roles::Stream Roles::emitted_at(const Surface& surface, const SurfaceSite& site) const {
  Stream emitted;
  for (int s = 0; s < composition_.count() && surface.kind == SurfaceKind::open; ++s) {
    const Conditions own = surface.conditions(site.position, site.normal, time_, s);
    emitted = {emitted.density + own.density, emitted.pressure + own.density * own.temperature,
               own.velocity};
  }
  return emitted;
}

// An outlet has the whole pressure for each species.
std::optional<double> Roles::pressure_at(const Surface& surface, const Vector3& position,
                                         const Vector3& normal) const {
  if (surface.law->shared_unknown() != nullptr) return std::nullopt;
  double pressure = 0;
  for (int s = 0; s < (surface.joint != nullptr ? 1 : composition_.count()); ++s) {
    const Conditions own = surface.conditions(position, normal, time_, s);
    pressure += surface.kind == SurfaceKind::open ? own.density * own.temperature : own.pressure;
  }
  return pressure;
}

// A given flow finds whatever pressure it needs.
double Roles::level_at(const Surface& surface, const Vector3& position,
                       const Vector3& normal) const {
  if (const std::optional<double> held = pressure_at(surface, position, normal)) return *held;
  double inflow = 0;
  for (int s = 0; s < composition_.count(); ++s)
    inflow += surface.conditions(position, normal, time_, s).inflow;
  return inflow < 0 ? -HUGE_VAL : HUGE_VAL;
}

Roles::End Roles::end_at(const Surface& surface, const Vector3& position,
                         const Vector3& normal) const {
  if (!is_opening(surface)) return End::neither;
  if (between_.empty())
    return are_level(level_at(surface, position, normal), lowest_) ? End::downstream
                                                                   : End::upstream;
  if (surface.name == between_[0]) return End::upstream;
  return surface.name == between_[1] ? End::downstream : End::neither;
}

}  // namespace rarefy
