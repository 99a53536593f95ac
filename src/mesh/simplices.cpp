#include "mesh/simplices.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "mesh/polyhedra.hpp"

namespace rarefy {
namespace {

CurvedSimplex simplex_of(int dimensions, const std::vector<Vector3>& nodes) {
  CurvedSimplex shape{dimensions};
  std::ranges::copy(nodes, shape.nodes.begin());
  if (nodes.size() == 10) std::swap(shape.nodes[8], shape.nodes[9]);  // Gmsh's order to VTK's
  for (int i = 0; i < shape.edge_count() && std::ssize(nodes) == dimensions + 1; ++i) {
    const auto [a, b] = CurvedSimplex::edges[i];
    shape.middle(a, b) = midway(nodes[a], nodes[b]);
  }

  return shape;
}

void require_plane(std::vector<CurvedSimplex>& shapes) {
  const double height = shapes[0].nodes[0][2];
  for (CurvedSimplex& shape : shapes) {
    const double slack = 1e-6 * shape.longest_edge() + 1e-12 * std::abs(height);
    for (int node = 0; node < CurvedSimplex::node_count(2); ++node) {
      if (std::abs(shape.nodes[node][2] - height) > slack) {
        throw MeshFault(fmt::format(
            "it has surfaces but no volume, and they leave the plane of x and y{}. Draw a 2D shape "
            "in that plane; for a 3D one add a Physical Volume, and mesh in 3D",
            describe_place(shape.nodes[node], 3)));
      }
      shape.nodes[node][2] = 0;
    }
  }
}

// A file with no groups of sides offers the numbers of its curves or surfaces instead.
void add_groups(const MshFile& file, Simplices& all) {
  const auto is_side = [&](const MshFile::Cell& cell) {
    return cell.dimensions == all.dimensions - 1;
  };
  const bool has_groups = std::ranges::any_of(
      file.cells, [&](const MshFile::Cell& cell) { return is_side(cell) && !cell.groups.empty(); });
  std::map<int, int> places;
  for (const MshFile::Cell& cell : file.cells) {
    if (!is_side(cell)) continue;
    Simplices::Vertices side{-1, -1, -1, -1};
    std::copy_n(cell.nodes.begin(), cell.vertices, side.begin());
    for (const int number : has_groups ? cell.groups : std::vector{cell.entity}) {
      const auto [place, is_new] = places.try_emplace(number, all.groups.size());
      const auto name = file.names.find({cell.dimensions, number});
      const bool is_named = has_groups && name != file.names.end() && !name->second.empty();
      if (is_new) all.groups.push_back({is_named ? name->second : std::to_string(number), number});
      if (cell.vertices < 4) all.label(side, place->second);
      for (int half = 0; half < 2 && cell.vertices == 4; ++half)
        all.label(halves_of(side)[half], place->second);
    }
  }
}

}  // namespace

Simplices::Vertices Simplices::sorted(Vertices side) {
  std::ranges::sort(side, std::greater());
  return side;
}

void Simplices::add(const Vertices& numbers, CurvedSimplex shape) {
  for (int i = 0; i < shape.edge_count(); ++i) {
    const auto [a, b] = CurvedSimplex::edges[i];
    const Vector3 middle = midway(shape.nodes[a], shape.nodes[b]);
    if (separation(shape.middle(a, b), middle) < 1e-7 * separation(shape.nodes[a], shape.nodes[b]))
      shape.middle(a, b) = middle;
  }
  vertices.push_back(numbers);
  shapes.push_back(shape);
}

Index Simplices::untangle() {
  constexpr double least_evenness = 0.1;
  constexpr int gentle_passes = 8;
  std::set<std::size_t> tangled;
  std::vector<bool> has_moved(shapes.size(), true);
  for (int pass = 0;; ++pass) {
    std::set<std::pair<Index, Index>> edges;
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      const CurvedSimplex& shape = shapes[i];
      if (!has_moved[i] || shape.is_straight()) continue;
      const auto& v = shape.nodes;
      const Vector3 last = dimensions == 3 ? shifted(v[3], -1, v[0]) : Vector3{0, 0, 1};
      const bool is_upright =
          dot(cross(shifted(v[1], -1, v[0]), shifted(v[2], -1, v[0])), last) > 0;
      if ((is_upright ? shape : shape.part(dimensions, {1, 0, 2, 3})).evenness() > least_evenness)
        continue;
      tangled.insert(i);
      for (int e = 0; e < shape.edge_count(); ++e)
        edges.insert(std::minmax(vertices[i][CurvedSimplex::edges[e][0]],
                                 vertices[i][CurvedSimplex::edges[e][1]]));
    }
    if (edges.empty()) return std::ssize(tangled);
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      has_moved[i] = false;
      for (int e = 0; e < shapes[i].edge_count(); ++e) {
        const auto [a, b] = CurvedSimplex::edges[e];
        if (!edges.contains(std::minmax(vertices[i][a], vertices[i][b]))) continue;
        const Vector3 flat = midway(shapes[i].nodes[a], shapes[i].nodes[b]);
        Vector3& middle = shapes[i].middle(a, b);
        middle = shifted(flat, pass < gentle_passes ? 0.7 : 0, shifted(middle, -1, flat));
        has_moved[i] = true;
      }
    }
  }
}

void Simplices::label(Vertices side, int group) {
  std::vector<int>& list = sides[sorted(side)];
  if (std::ranges::count(list, group) == 0) list.push_back(group);
}

// The diagonal bulges as much as the curved edges move the centre. Of the two it is the one that
// leaves the better halves; a near tie must not be decided by round-off.
void Simplices::add_quadrilateral(const Vertices& numbers, const std::vector<Vector3>& nodes) {
  const auto middle = [&](int edge) {
    return nodes.size() > 4 ? nodes[4 + edge % 4] : midway(nodes[edge % 4], nodes[(edge + 1) % 4]);
  };
  Vector3 bulge{};
  for (int edge = 0; edge < 4; ++edge)
    bulge =
        shifted(bulge, 0.5, shifted(middle(edge), -1, midway(nodes[edge], nodes[(edge + 1) % 4])));
  const auto half = [&](int first) {
    const Vector3& last = nodes[(first + 2) % 4];
    return simplex_of(2, {nodes[first], nodes[(first + 1) % 4], last, middle(first),
                          middle(first + 1), shifted(midway(nodes[first], last), 1, bulge)});
  };
  const double turn = cross(shifted(nodes[2], -1, nodes[0]), shifted(nodes[3], -1, nodes[1]))[2];
  const auto merit = [&](int first) {
    const CurvedSimplex shape = half(first);
    const double evenness = (turn > 0 ? shape : shape.part(2, {0, 2, 1})).evenness();
    return evenness > 0 ? evenness * shape.least_height() / shape.longest_edge() : -1;
  };
  const int start = std::min(merit(1), merit(3)) > 1.05 * std::min(merit(0), merit(2)) ? 1 : 0;
  for (const int first : {start, start + 2}) {
    add({numbers[first], numbers[(first + 1) % 4], numbers[(first + 2) % 4], -1}, half(first));
  }
}

// If any cell is in a group, the others are not gas. The old format repeats a cell for each group.
Simplices Simplices::of(const MshFile& file, double unit) {
  Simplices all;
  std::pair<int, bool> top{0, false};
  for (const MshFile::Cell& cell : file.cells)
    top = std::max(top, {cell.dimensions, !cell.groups.empty()});
  all.dimensions = top.first;
  if (all.dimensions < 2) {
    throw MeshFault(
        "it has no surface or volume elements. Once there is any physical group, Gmsh saves only "
        "what is in one: add a Physical Surface or Volume for the gas, and mesh it");
  }
  std::set<std::vector<Index>> seen;
  for (const MshFile::Cell& cell : file.cells) {
    if (std::pair(cell.dimensions, !cell.groups.empty()) != top) continue;
    std::vector<Index> key(cell.nodes.begin(), cell.nodes.begin() + cell.vertices);
    Vertices numbers{-1, -1, -1, -1};
    std::copy_n(key.begin(), std::min(4, cell.vertices), numbers.begin());
    std::ranges::sort(key);
    if (!seen.insert(key).second) continue;
    std::vector<Vector3> nodes;
    nodes.reserve(cell.nodes.size());
    for (const Index node : cell.nodes) nodes.push_back(scaled(unit, file.nodes[node]));
    if (cell.vertices == all.dimensions + 1) {
      all.add(numbers, simplex_of(all.dimensions, nodes));
    } else if (all.dimensions == 3) {
      add_polyhedron({cell.nodes.begin(), cell.nodes.begin() + cell.vertices}, nodes, all);
    } else {
      all.add_quadrilateral(numbers, nodes);
    }
  }
  if (all.dimensions == 2) require_plane(all.shapes);
  add_groups(file, all);
  for (const Vector3& period : file.periods) {
    if (std::ranges::count(all.periods, scaled(unit, period)) == 0)
      all.periods.push_back(scaled(unit, period));
  }
  return all;
}

}  // namespace rarefy
