#include "initial/symmetries.hpp"

#include <cmath>

#include "deck/formula.hpp"

namespace rarefy {
namespace {

constexpr double round_off = 4e-15;

// The rate at which c_k changes under a rotation about an axis, over its degree.
double rotation_rate(const double* c, const MultiIndex& k, int axis) {
  const int a = (axis + 1) % 3;
  const int b = (axis + 2) % 3;
  const auto exchange = [&](int from, int to) {
    return k[from] == 0 ? 0
                        : square_roots[k[from]] * square_roots[k[to] + 1] *
                              c[index_of(moved(moved(k, from, -1), to, 1))];
  };
  return (exchange(a, b) - exchange(b, a)) / std::max(1, degree_of(k));
}

}  // namespace

Symmetry possible_symmetry(const Settings& settings) {
  Symmetry symmetry;
  if (!settings.velocity.symmetries) return symmetry;
  const Grid& grid = settings.grid;
  const Formulary formulary(settings.definitions);
  for (int axis = 0; axis < 3; ++axis) {
    bool even = grid.is_bounded() ? axis >= grid.dimensions &&
                                        settings.velocity.center.value_or(Vector3{})[axis] == 0
                                  : grid.points[axis] == 1;
    even = even && formulary.compile(settings.gas.acceleration[axis]).is(0);
    for (const SurfaceSettings& surface : settings.surfaces)
      even = even && formulary.compile(surface.velocity[axis]).is(0);
    if (even) symmetry.mirrors |= 1 << axis;
  }
  return symmetry;
}

// What allows mirrors in two components allows any rotation in their plane too.
Symmetry find_symmetry(const Settings& settings, const Domain& domain, Field& field) {
  Symmetry symmetry = possible_symmetry(settings);
  if (symmetry.mirrors == 0) return symmetry;
  const auto may_turn_about = [&](int axis) { return (symmetry.mirrors | 1 << axis) == 7; };
  const std::vector<MultiIndex> indices = multi_indices(field.order());
  std::array<double, 6> broken{};  // the mirrors, then the axes
  const int parts = field.parts();
  for (Index row = 0; row < field.points() * parts; ++row) {
    const double* const c = field.row(row / parts, static_cast<int>(row % parts));
    const double noise = round_off * std::sqrt(sum_of_squares(c, field.size()));
    for (int axis = 0; axis < 3; ++axis) {
      for (int k = 0; k < field.size() && symmetry.is_even_in(axis) && broken[axis] == 0; ++k)
        broken[axis] += std::abs(c[k]) > noise ? indices[k][axis] % 2 : 0;
      for (int k = 0; k < field.size() && may_turn_about(axis) && broken[3 + axis] == 0; ++k)
        broken[3 + axis] += std::abs(rotation_rate(c, indices[k], axis)) > noise ? 1 : 0;
    }
  }
  domain.ranks.max(broken);
  for (int axis = 0; axis < 3; ++axis) {
    if (broken[axis] > 0) symmetry.mirrors &= ~(1 << axis);
  }
  for (int axis = 2; axis >= 0; --axis) {
    if (may_turn_about(axis) && broken[3 + axis] == 0) symmetry.axis = axis;
  }
  parallel_for(field.points(), 64, [&](Index point) {
    for (int k = 0; k < field.size(); ++k) {
      for (int part = 0; part < parts && !symmetry.allows(indices[k]); ++part)
        field.row(point, part)[k] = 0;
    }
  });
  return symmetry;
}

}  // namespace rarefy
