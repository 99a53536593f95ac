#include "io/stored_mesh.hpp"

#include <xxhash.h>

namespace rarefy {
namespace {

Checksum checksum_of(const Mesh& mesh) {
  const Checksum of_nodes =
      XXH3_64bits_withSeed(mesh.nodes.data(), mesh.nodes.size() * sizeof(Vector3),
                           mesh.source + (mesh.is_axisymmetric ? 1 : 0));
  return XXH3_64bits_withSeed(mesh.sides.data(), mesh.sides.size() * sizeof(Mesh::Side), of_nodes);
}

}  // namespace

void write_mesh(Hdf5File& file, const MeshPoints& points) {
  const Mesh& mesh = *points.mesh;
  const int is_axisymmetric = mesh.is_axisymmetric ? 1 : 0;
  file.write_attribute<int>("degree", {&points.degree, 1});
  file.write_attribute<int>("axisymmetric", {&is_axisymmetric, 1});
  file.write_attribute<std::uint64_t>("mesh_source", {&mesh.source, 1});
  const Checksum checksum = checksum_of(mesh);
  file.write_attribute<Checksum>("mesh_checksum", {&checksum, 1});
  file.write_text("mesh_surfaces", mesh.legend.empty() ? "\n" : mesh.legend);
  file.write_array("mesh_nodes", {mesh.size(), CurvedSimplex::node_count(mesh.dimensions), 3},
                   mesh.node_table());
  file.write_array("mesh_sides", {mesh.size(), mesh.element_sides(), Mesh::side_numbers},
                   mesh.side_table());
  std::vector<double> numbers;
  for (const Barycentric& at : points.reference.points)
    numbers.insert(numbers.end(), at.begin(), at.begin() + mesh.element_sides());
  file.write_array("reference_points", {points.reference.size(), mesh.element_sides()}, numbers);
  numbers.clear();
  for (const Vector3& position : points.positions)
    numbers.insert(numbers.end(), position.begin(), position.end());
  file.write_array("points", {std::ssize(points.positions), 3}, numbers);
  file.write_array("weight", {std::ssize(points.volumes)}, points.volumes);
}

std::shared_ptr<const Mesh> read_mesh(const Hdf5File& file) {
  if (!file.has("mesh_nodes")) return nullptr;
  auto mesh = std::make_shared<Mesh>();
  int is_axisymmetric = 0;
  file.read_attribute<int>("axisymmetric", {&is_axisymmetric, 1});
  file.read_attribute<std::uint64_t>("mesh_source", {&mesh->source, 1});
  mesh->is_axisymmetric = is_axisymmetric != 0;
  mesh->dimensions = static_cast<int>(file.shape("mesh_sides").at(1)) - 1;
  const std::vector<double> nodes = file.read_array<double>("mesh_nodes");
  const std::vector<int> sides = file.read_array<int>("mesh_sides");
  mesh->set_tables(nodes, sides);
  mesh->legend = file.read_text("mesh_surfaces");
  std::uint64_t stored = 0;
  file.read_attribute<std::uint64_t>("mesh_checksum", {&stored, 1});
  if (stored != checksum_of(*mesh)) throw MeshFault("its stored mesh does not match its checksum");
  return mesh;
}

// A simplex is halved along each edge into those at its corners, and those of the core that is
// left.
NodalView::NodalView(const MeshPoints& points)
    : points_(points), lattice_(points.mesh->dimensions, points.degree > 2 ? 4 : 2) {
  const int dimensions = points.mesh->dimensions;
  using Cell = std::array<int, 4>;  // the digits of each vertex are the two that it lies between
  std::vector<Cell> cells{{0, 11, 22, 33}};
  if (points.degree > 2) cells = {{0, 1, 2, 3}, {1, 11, 12, 13}, {2, 12, 22, 23}, {1, 12, 2, 13}};
  if (points.degree > 2 && dimensions == 3)
    cells.insert(cells.end(), {{3, 13, 23, 33}, {1, 2, 3, 13}, {2, 3, 13, 23}, {2, 12, 23, 13}});
  for (const Cell& cell : cells) {
    const auto add_middle = [&](int a, int b) {
      Lattice::Steps steps{};
      for (const int vertex : {cell[a] / 10, cell[a] % 10, cell[b] / 10, cell[b] % 10})
        ++steps[vertex];
      for (int& step : steps) step /= points.degree > 2 ? 1 : 2;
      pattern_.push_back(lattice_.find(steps));
    };
    for (int c = 0; c <= dimensions; ++c) add_middle(c, c);
    for (int i = 0; i < cell_nodes() - dimensions - 1; ++i)
      add_middle(CurvedSimplex::edges[i][0], CurvedSimplex::edges[i][1]);
  }
}

void NodalView::write_cells(Hdf5File& file) const {
  std::vector<double> positions;
  std::vector<int> numbers;
  for (Index element = 0; element < points_.mesh->size(); ++element) {
    const CurvedSimplex shape = points_.mesh->element(element);
    for (int node = 0; node < lattice_.size(); ++node)
      std::ranges::copy(shape.position(lattice_.place(node)), std::back_inserter(positions));
    for (const int node : pattern_)
      numbers.push_back(static_cast<int>(element * lattice_.size() + node));
  }
  file.write_array(std::string(prefix) + "points", {nodes(), 3}, positions);
  file.write_array(std::string(prefix) + "cells", {cells(), cell_nodes()}, numbers);
}

Table NodalView::table_of(const Table& field) const {
  const Index count = lattice_.size();
  const int points = points_.reference.size();
  std::vector<std::vector<double>> weights;
  weights.reserve(count);
  for (int node = 0; node < count; ++node)
    weights.push_back(points_.reference.values(lattice_.place(node)));
  return {{prefix + field.name, field.width, field.inner},
          {1, {nodes(), 1, 1}},
          field.first / points * count,
          field.count / points * count,
          [=, fill = field.fill, width = field.width](Index index, double* row) {
            std::vector<double> own(width);
            std::fill_n(row, width, 0);
            for (int point = 0; point < points; ++point) {
              fill(index / count * points + point, own.data());
              for (int j = 0; j < width; ++j) row[j] += weights[index % count][point] * own[j];
            }
          }};
}

}  // namespace rarefy
