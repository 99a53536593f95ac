#include "initial/symmetries.hpp"

#include <cmath>

#include "deck/formula.hpp"

namespace rarefy {

Symmetry possible_symmetry(const Settings& settings) {
  Symmetry symmetry;
  if (!settings.velocity.symmetries || !settings.grid.elements) return symmetry;
  const Formulary formulary(settings.definitions);
  for (int axis = settings.grid.dimensions; axis < 3; ++axis) {
    bool even = settings.velocity.center.value_or(Vector3{})[axis] == 0 &&
                formulary.compile(settings.gas.acceleration[axis]).is(0);
    for (const SurfaceSettings& surface : settings.surfaces)
      even = even && formulary.compile(surface.velocity[axis]).is(0);
    if (even) symmetry.mirrors |= 1 << axis;
  }
  return symmetry;
}

Symmetry find_symmetry(const Settings& settings, const Domain& domain, Field& field) {
  constexpr double round_off = 4e-15;
  Symmetry symmetry = possible_symmetry(settings);
  if (symmetry.mirrors == 0) return symmetry;
  const std::vector<MultiIndex> indices = multi_indices(field.order());
  std::array<double, 3> broken{};
  for (Index point = 0; point < field.points(); ++point) {
    const double* const c = field.row(point);
    const double noise = round_off * std::sqrt(sum_of_squares(c, field.size()));
    for (int k = 0; k < field.size(); ++k) {
      for (int axis = 0; axis < 3 && std::abs(c[k]) > noise; ++axis)
        broken[axis] += indices[k][axis] % 2;
    }
  }
  domain.ranks.max(broken);
  for (int axis = 0; axis < 3; ++axis) {
    if (broken[axis] > 0) symmetry.mirrors &= ~(1 << axis);
  }
  parallel_for(field.points(), 64, [&](Index point) {
    for (int k = 0; k < field.size(); ++k) {
      if (!symmetry.allows(indices[k])) field.row(point)[k] = 0;
    }
  });
  return symmetry;
}

}  // namespace rarefy
