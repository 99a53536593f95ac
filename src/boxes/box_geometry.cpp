#include "boxes/box_geometry.hpp"

#include <cmath>

#include "boxes/box_transport.hpp"

namespace rarefy {

BoxGeometry::BoxGeometry(const BoxRegion& whole, const Domain& shared)
    : Geometry(whole, shared),
      boxed(whole),
      grid(*whole.grid.elements),
      reference(whole.dimensions, whole.degree) {
  colours = 2;
  for (const Index plane : slab_starts(whole.grid, domain.ranks.size()))
    first_elements.push_back(plane * whole.grid.plane_size() / reference.points());
  const Index first = domain.slab.first_point / reference.points();
  for (Index number = first; number < first + domain.slab.points / reference.points(); ++number) {
    if (grid.solids[number] < 0) add_element(number);
  }
  pair_links();
}

void BoxGeometry::add_element(Index number) {
  Box box{grid.place(number), {}, {}};
  box.patches.fill(-1);
  for (int axis = 0; axis < 3; ++axis) box.size[axis] = grid.width(axis, box.at[axis]);
  const Index first_link = std::ssize(links);
  for (int i = 0; i < region.element_sides; ++i) {
    const Beyond other = beyond(grid, number, i / 2, i % 2);
    if (other.surface >= 0 || other.wraps) {
      box.patches[i] = std::ssize(patches);
      patches.push_back(
          {count(), i / 2, i % 2, other, other.wraps ? std::ssize(links) : std::ssize(sites)});
    }
    if (other.surface < 0) {
      links.push_back(
          {count(), i, owner(other.element), 3 * (i % 2 == 0 ? other.element : number) + i / 2});
    } else {
      std::ranges::copy(boxed.sites_of({number, i / 2, i % 2, other.surface}),
                        std::back_inserter(sites));
      site_elements.resize(sites.size(), count());
      patch_of_site.resize(sites.size(), box.patches[i]);
    }
  }
  for (int point = 0; point < reference.points(); ++point) {
    Index row = 0;
    for (int axis = region.dimensions - 1; axis >= 0; --axis)
      row = row * boxed.grid.points[axis] + box.at[axis] * reference.side_points() +
            reference.place(point, axis);
    field_rows.push_back(row - domain.slab.first_point);
    shares.push_back(reference.volume_share(point));
  }
  elements.push_back(
      {number, boxed.pocket_of_element[number], box.size[0] * box.size[1] * box.size[2],
       *std::min_element(box.size.begin(), box.size.begin() + region.dimensions),
       std::pow(box.size[0] * box.size[1] * box.size[2], 1.0 / region.dimensions),
       static_cast<int>((box.at[0] + box.at[1] + box.at[2]) % 2), first_link, std::ssize(links)});
  boxes.push_back(box);
}

std::unique_ptr<Transport> BoxGeometry::transport(int order, int /*directions*/, const Frame& frame,
                                                  const Symmetry& symmetry,
                                                  double density_unit) const {
  return std::make_unique<BoxTransport>(*this, order, frame, symmetry, density_unit);
}

void BoxGeometry::conditions(double time, int species, bool all,
                             const std::function<void(Index, const Conditions&)>& visit) const {
  for (const auto& [element, axis, side, other, first] : patches) {
    if (other.wraps || !(all || region.surfaces[other.surface].varies)) continue;
    const auto wall = std::ranges::lower_bound(
        boxed.walls, std::tuple(elements[element].number, axis, side), {},
        [](const WallSide& one) { return std::tuple(one.element, one.axis, one.side); });
    const SideConditions held = boxed.conditions_on(wall - boxed.walls.begin(), time, species);
    for (Index i = 0; i < std::ssize(held.at_points); ++i) visit(first + i, held.at_points[i]);
  }
}

// The highest along each axis.
double BoxGeometry::top_mode_energy(const double* rows, int stride,
                                    const std::vector<int>& columns) const {
  double energy = 0;
  for (int axis = 0; axis < reference.dimensions(); ++axis) {
    for (int line = 0; line < reference.face_points(); ++line) {
      std::array<double, basis_size(3)> amplitudes{};
      for (int i = 0; i < reference.side_points(); ++i) {
        const double* const c = rows + reference.behind(line, axis, i) * stride;
        const double weight = reference.weight(i) * reference.top_mode(i);
        for (std::size_t k = 0; k < columns.size(); ++k) amplitudes[k] += weight * c[columns[k]];
      }
      for (const double amplitude : amplitudes) energy += amplitude * amplitude;
    }
  }
  return energy / reference.face_points();
}

double BoxGeometry::jump_energy(const double* rows, int stride,
                                const std::vector<int>& columns) const {
  for (int axis = 0; axis < region.dimensions; ++axis) {
    if (grid.count(axis) < 3 && !grid.periodic[axis]) return HUGE_VAL;
  }
  const Index size = reference.face_points() * std::ssize(columns);
  std::vector<double> own(links.size() * size);
  parallel_for(std::ssize(links), 64, [&](Index link) {
    const int side = links[link].side;
    for (int point = 0; point < reference.points(); ++point) {
      const double* const c = rows + (links[link].element * reference.points() + point) * stride;
      const double weight = reference.trace(side % 2, reference.place(point, side / 2));
      double* trace =
          &own[link * size + reference.projected(point, side / 2) * std::ssize(columns)];
      for (const int column : columns) *trace++ += weight * c[column];
    }
  });
  std::vector<double> beyond(own.size());
  exchange(size, own.data(), beyond.data());
  return sum(1, [&](Index element, double* energy) {
    const Element& one = elements[element];
    for (Index i = one.first_link * size; i < one.end_link * size; ++i)
      *energy += one.volume * std::pow(own[i] - beyond[i], 2) / (2 * reference.face_points());
  })[0];
}

// They act as if it were longer by half of their width.
double BoxGeometry::false_diffusion(Index element, double rate) const {
  double sum = 0;
  for (int axis = 0; axis < region.dimensions; ++axis) {
    if (grid.count(axis) > 1 || !grid.periodic[axis])
      sum += boxes[element].size[axis] * (rate + 1 / boxed.grid.length[axis]);
  }
  return sum / 2;
}

int BoxGeometry::owner(Index number) const {
  return static_cast<int>(std::ranges::upper_bound(first_elements, number) -
                          first_elements.begin()) -
         1;
}

Index BoxGeometry::local(Index number) const {
  return std::ranges::lower_bound(elements, number, {}, &Element::number) - elements.begin();
}

}  // namespace rarefy
