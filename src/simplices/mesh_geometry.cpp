#include "simplices/mesh_geometry.hpp"

#include <numeric>

#include "mesh/ordering.hpp"
#include "numerics/dense_solve.hpp"
#include "simplices/mesh_transport.hpp"

namespace rarefy {

MeshGeometry::MeshGeometry(const MeshRegion& whole, const Domain& shared)
    : Geometry(whole, shared),
      meshed(whole),
      mesh(whole.mesh),
      reference(whole.reference),
      first_element(shared.slab.first_plane),
      square(static_cast<int>(round_up(Index{reference.points} * reference.points, 4))),
      matrices_size(4 * square + whole.element_sides * reference.side_nodes * reference.side_nodes),
      normals(mesh.sides.size()),
      starts_(slab_starts(shared.grid, shared.ranks.size())) {
  parallel_for(std::ssize(normals), 256, [&](Index side) {
    normals[side] = SideShape(mesh, reference.side_rule, side).normal;
  });
  const std::vector<int> all_colours = colours_of(mesh);
  colours = 1 + std::ranges::max(all_colours);
  for (Index number = first_element; number < first_element + domain.slab.planes; ++number)
    add_element(number, all_colours[number]);
  pair_links();
  matrices.resize(count() * matrices_size);
  inverse_masses_.resize(count() * square);
  traces_.resize(sides.size() * side_size());
  lifts_.resize(traces_.size());
  for_each([&](Index element) { integrate(element); });
}

void MeshGeometry::add_element(Index number, int colour) {
  const Index first_link = std::ssize(links);
  for (int s = 0; s < region.element_sides; ++s) {
    const Index index = number * region.element_sides + s;
    const auto& [beyond, surface, wraps, corners] = mesh.sides[index];
    const SideShape shape(mesh, reference.side_rule, index);
    Side& side = sides.emplace_back(
        Side{shape.normal, -1, shape.is_flat, surface >= 0, reference.nodes_on(corners)});
    side_areas.insert(side_areas.end(), shape.areas.begin(), shape.areas.end());
    side_entries.push_back(beyond >= 0 ? std::ssize(links)
                                       : (surface >= 0 ? std::ssize(sites) : -1));
    if (beyond >= 0) {
      const Index other = beyond / region.element_sides;
      links.push_back({count(), s, owner(other), std::min<Index>(index, beyond)});
      side.nodes_beyond = reference.nodes_on(mesh.sides[beyond].corners);
      if (owner(other) == domain.ranks.rank())
        side.neighbour = static_cast<int>(other - first_element);
    } else if (surface >= 0) {
      std::ranges::copy(
          meshed.sites_on(std::ranges::lower_bound(meshed.walls, index) - meshed.walls.begin()),
          std::back_inserter(sites));
      site_elements.resize(sites.size(), count());
      site_sides.resize(sites.size(), index - first_side());
    }
  }
  const double* const volumes = &meshed.points->volumes[number * reference.points];
  const double volume = std::accumulate(volumes, volumes + reference.points, 0.0);
  for (int point = 0; point < reference.points; ++point) {
    field_rows.push_back(points());
    shares.push_back(volumes[point] / volume);
  }
  const CurvedSimplex shape = mesh.element(number);
  const double size = std::pow(volume / mesh.girth(shape.centre()), 1.0 / region.dimensions);
  elements.push_back({number, meshed.pocket_of_element[number], volume, shape.least_height(), size,
                      colour, first_link, std::ssize(links)});
}

void MeshGeometry::integrate(Index element) {
  const int n = reference.points;
  const CurvedSimplex shape = mesh.element(first_element + element);
  double* const own = &matrices[element * matrices_size];
  for (std::size_t q = 0; q < reference.rule.points.size(); ++q) {
    const Barycentric& at = reference.rule.points[q];
    const Vector3 position = shape.position(at);
    const double volume = reference.rule.weights[q] * shape.local_volume(at) * mesh.girth(position);
    const std::array<Vector3, 3> duals = dual_basis(shape.tangents(at));
    const std::vector<double>& values = reference.values[q];
    for (int i = 0; i < n; ++i) {
      Vector3 slope{};
      for (int a = 0; a < region.dimensions; ++a)
        slope = shifted(slope, reference.slopes[q][i][a], duals[a]);
      const std::array tests{values[i], -slope[0], -slope[1],
                             mesh.is_axisymmetric ? values[i] / position[1] : -slope[2]};
      for (int kind = 0; kind < 4; ++kind) {
        for (int j = 0; j < n; ++j)
          own[kind * square + i * n + j] += volume * tests[kind] * values[j];
      }
    }
  }
  std::vector<double> matrix(own, own + square);
  std::vector<double> transposed(static_cast<std::size_t>(n) * n);
  for (int i = 0; i < n * n; ++i)
    transposed[i] = reference.cardinal.from_lattice[i % n * n + i / n];
  solve_dense(n, matrix.data(), n, transposed.data());
  for (int i = 0; i < n * n; ++i)
    inverse_masses_[element * square + i] = transposed[i % n * n + i / n];
  for (int s = 0; s < region.element_sides; ++s) integrate_side(element * region.element_sides + s);
}

void MeshGeometry::integrate_side(Index side) {
  const auto [element, s] = std::div(side, Index{region.element_sides});
  const int n = reference.points;
  const int nodes = reference.side_nodes;
  double* const over_side = &matrices[element * matrices_size + 4 * square + s * nodes * nodes];
  for (int q = 0; q < reference.side_points; ++q) {
    const double area = length_of(side_areas[side * reference.side_points + q]);
    const double* const values = &reference.traces[q * nodes];
    for (int a = 0; a < nodes; ++a) {
      for (int b = 0; b < nodes; ++b) over_side[a * nodes + b] += area * values[a] * values[b];
      const int node = sides[side].nodes[a];
      for (int i = 0; i < n; ++i) {
        traces_[side * side_size() + q * n + i] +=
            values[a] * reference.cardinal.to_lattice[node * n + i];
        lifts_[side * side_size() + q * n + i] +=
            area * values[a] * inverse_mass(element)[i * n + node];
      }
    }
  }
}

int MeshGeometry::owner(Index number) const {
  return static_cast<int>(std::ranges::upper_bound(starts_, number) - starts_.begin()) - 1;
}

std::unique_ptr<Transport> MeshGeometry::transport(int order, int directions, const Frame& frame,
                                                   const Symmetry& symmetry,
                                                   double density_unit) const {
  return std::make_unique<MeshTransport>(*this, order, directions, frame, symmetry, density_unit);
}

void MeshGeometry::conditions(double time, int species, bool all,
                              const std::function<void(Index, const Conditions&)>& visit) const {
  Index wall = std::ranges::lower_bound(meshed.walls, first_side()) - meshed.walls.begin();
  for (Index first = 0; first < std::ssize(sites); first += reference.side_points, ++wall) {
    if (!all && !region.surfaces[sites[first].surface].varies) continue;
    const SideConditions held = meshed.conditions_on(wall, time, species);
    for (int q = 0; q < reference.side_points; ++q) visit(first + q, held.at_points[q]);
  }
}

double MeshGeometry::top_mode_energy(const double* rows, int stride,
                                     const std::vector<int>& columns) const {
  const int n = reference.points;
  double energy = 0;
  for (const int column : columns) {
    for (int i = 0; i < n; ++i) {
      double top = 0;
      for (int j = 0; j < n; ++j) top += reference.top_modes[i * n + j] * rows[j * stride + column];
      energy += reference.cardinal.weights[i] * top * top;
    }
  }
  return energy;
}

double MeshGeometry::jump_energy(const double* rows, int stride,
                                 const std::vector<int>& columns) const {
  if (region.elements < std::lround(std::pow(3, region.dimensions))) return HUGE_VAL;
  const Index size = reference.side_points * std::ssize(columns);
  std::vector<double> own(links.size() * size);
  parallel_for(std::ssize(links), 64, [&](Index link) {
    const double* weight = traces(links[link].element * region.element_sides + links[link].side);
    for (int q = 0; q < reference.side_points; ++q) {
      for (int point = 0; point < reference.points; ++point, ++weight) {
        const double* const c = rows + (links[link].element * reference.points + point) * stride;
        double* trace = &own[link * size + q * std::ssize(columns)];
        for (const int column : columns) *trace++ += *weight * c[column];
      }
    }
  });
  std::vector<double> beyond(own.size());
  exchange(size, own.data(), beyond.data());
  return sum(1, [&](Index element, double* energy) {
    const Element& one = elements[element];
    for (Index i = one.first_link * size; i < one.end_link * size; ++i)
      *energy += one.volume * std::pow(own[i] - beyond[i], 2) / (2 * reference.side_points);
  })[0];
}

double MeshGeometry::false_diffusion(Index element, double rate) const {
  return region.dimensions * elements[element].size * (rate + 1 / region.width) / 2;
}

}  // namespace rarefy
