#include "elements/mesh.hpp"

namespace rarefy {

Mesh::Mesh(const Domain& shared, const std::vector<Surface>& all_surfaces)
    : domain(shared),
      surfaces(all_surfaces),
      reference(shared.grid.dimensions, shared.grid.elements->degree),
      pockets(shared.grid, all_surfaces),
      mirrors(mirror_sides(shared.grid, all_surfaces)) {
  const Grid& grid = domain.grid;
  const Elements& all = *grid.elements;
  for (const Index plane : slab_starts(grid, domain.ranks.size()))
    first_elements.push_back(plane * grid.plane_size() / reference.points());
  const Index first = domain.slab.first_point / reference.points();
  for (Index number = first; number < first + domain.slab.points / reference.points(); ++number) {
    if (all.solids[number] >= 0) continue;
    Element element{number, all.place(number), {}, pockets.of_element[number], {}};
    element.patches.fill(-1);
    for (int axis = 0; axis < 3; ++axis) element.size[axis] = all.width(axis, element.at[axis]);
    for (int i = 0; i < 2 * grid.dimensions; ++i) {
      const Beyond other = beyond(all, number, i / 2, i % 2);
      if (other.surface < 0 && !other.wraps) continue;
      element.patches[i] = std::ssize(patches);
      patches.push_back({std::ssize(elements), i / 2, i % 2, other});
    }
    elements.push_back(element);
  }
}

Index Mesh::grid_point(const Element& element, int point) const {
  Index number = 0;
  for (int axis = domain.grid.dimensions - 1; axis >= 0; --axis) {
    number = number * domain.grid.points[axis] + element.at[axis] * reference.side_points() +
             reference.place(point, axis);
  }
  return number;
}

int Mesh::owner(Index number) const {
  return static_cast<int>(std::ranges::upper_bound(first_elements, number) -
                          first_elements.begin()) -
         1;
}

Index Mesh::local(Index number) const {
  return std::ranges::lower_bound(elements, number, {}, &Element::number) - elements.begin();
}

}  // namespace rarefy
