#include "periodic/force.hpp"

#include <cmath>

namespace rarefy {

void Force::set_order(int order) {
  const Composition& composition = problem_.composition;
  for (int axis = 0; axis < 3; ++axis) {
    pushes_[axis].clear();
    for (const MultiIndex& k : multi_indices(order)) {
      if (k[axis] == 0) continue;
      for (int part = 0; part < composition.parts(); ++part) {
        const auto first = static_cast<int>(part * Field::stride_of(order));
        pushes_[axis].push_back(
            {first + index_of(moved(k, axis, -1)), first + index_of(k),
             square_roots[k[axis]] * composition.root_mass(composition.species_of(part))});
      }
    }
  }
}

void Force::set(double time, const Vector3& offset) {
  const bool uniform = problem_.acceleration_is_uniform;
  if (!values_.empty() && !problem_.acceleration_varies && (uniform || offset == offset_)) return;
  offset_ = offset;
  const Grid& grid = domain_.grid;
  values_.resize(uniform ? 1 : std::max<Index>(1, domain_.slab.points));
  domain_.ranks.together([&] {
    for (Index point = 0; point < std::min(std::ssize(values_), domain_.slab.points); ++point) {
      Vector3 at = grid.position(domain_.slab.first_point + point);
      for (int axis = 0; axis < grid.dimensions; ++axis) {
        at[axis] += offset[axis];
        at[axis] -= grid.length[axis] * std::floor(at[axis] / grid.length[axis]);
      }
      values_[point] = problem_.acceleration(at, time);
    }
  });
}

void Force::add(Index first, ConstRows c, double weight, Rows out) const {
  for (Index i = 0; i < c.count; ++i) {
    const Vector3& a = values_[problem_.acceleration_is_uniform ? 0 : first + i];
    const double* const in = c.data + i * c.stride;
    double* const sum = out.data + i * out.stride;
    for (int axis = 0; axis < 3; ++axis) {
      if (a[axis] == 0) continue;
      const double factor = weight * a[axis];
      for (const auto& [from, to, root] : pushes_[axis]) sum[to] += factor * root * in[from];
    }
  }
}

}  // namespace rarefy
