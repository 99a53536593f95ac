#include "io/snapshot.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>
#include <numeric>
#include <sstream>

#include "io/stored_mesh.hpp"
#include "support/si_units.hpp"
#include "support/system_fault.hpp"

namespace rarefy {
namespace {

void write_grid(Hdf5File& file, const Grid& grid) {
  if (grid.homogeneous()) return;
  file.write_array<double>("length", {grid.dimensions}, grid.lengths());
  if (grid.mesh) write_mesh(file, *grid.mesh);
  if (!grid.elements) return;
  const Elements& elements = *grid.elements;
  file.write_attribute<int>("degree", {&elements.degree, 1});
  const std::vector<int> periodic(elements.periodic.begin(),
                                  elements.periodic.begin() + grid.dimensions);
  file.write_array("periodic", {grid.dimensions}, periodic);
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    const std::string letter(1, "xyz"[axis]);
    std::vector<double> coordinates;
    std::vector<double> weights;
    for (Index j = 0; j < grid.points[axis]; ++j) {
      coordinates.push_back(grid.coordinate(axis, j));
      weights.push_back(grid.weight(axis, j));
    }
    file.write_array(letter, {grid.points[axis]}, coordinates);
    file.write_array("weight_" + letter, {grid.points[axis]}, weights);
    file.write_array("edges_" + letter, {elements.count(axis) + 1}, elements.edges[axis]);
  }

  std::vector<double> plates;
  for (const auto& [from, to] : elements.plates) {
    for (const Vector3& corner : {from, to})
      plates.insert(plates.end(), corner.begin(), corner.begin() + grid.dimensions);
  }
  if (!plates.empty())
    file.write_array("plates", {std::ssize(elements.plates), 2, grid.dimensions}, plates);

  std::vector<std::uint8_t> solid(grid.size());
  for (Index point = 0; point < grid.size(); ++point) solid[point] = grid.is_solid(point) ? 1 : 0;
  file.write_array("solid", PointDataset{"", 1}.shape(grid), solid);
  if (elements.gas_before.back() == elements.size()) return;
  for (std::uint8_t& flag : solid) flag *= 2;  // VTK's for a hidden point
  file.write_array("hidden_points", PointDataset{"", 1}.shape(grid), solid);
}

void write_composition(Hdf5File& file, const Composition& composition) {
  if (!composition.is_mixture()) {
    if (composition.is_molecular())
      file.write_attribute<double>("internal_degrees",
                                   {&composition.species[0].internal_degrees, 1});
    return;
  }
  std::vector<double> masses;
  std::vector<double> degrees;
  std::string names;
  for (const auto& [mass, internal_degrees, name] : composition.species) {
    masses.push_back(mass);
    degrees.push_back(internal_degrees);
    names += name + '\n';
  }
  file.write_text("component_names", names);
  file.write_array("component_masses", {composition.count()}, masses);
  file.write_array("component_internal_degrees", {composition.count()}, degrees);
}

Composition read_composition(const Hdf5File& file) {
  Composition composition;
  if (file.has_attribute(".", "internal_degrees"))
    file.read_attribute<double>("internal_degrees", {&composition.species[0].internal_degrees, 1});
  if (!file.has("component_masses")) return composition;
  const std::vector<double> masses = file.read_array<double>("component_masses");
  const std::vector<double> degrees = file.read_array<double>("component_internal_degrees");
  if (masses.size() < 2 || masses.size() > Composition::most || degrees.size() != masses.size())
    throw std::runtime_error("its components are impossible");
  std::istringstream names(file.read_text("component_names"));
  composition.species.resize(masses.size());
  for (int s = 0; s < composition.count(); ++s) {
    composition.species[s] = {masses[s], degrees[s]};
    std::getline(names, composition.species[s].name);
  }
  return composition;
}

void add_views(Hdf5File& file, const std::string& prefix, const Composition& composition) {
  for (const StressView& view : stress_views())
    file.add_view(prefix + view.name, prefix + "stress", view.entries);
  for (const StoredField& field : macroscopic_fields(composition)) {
    for (int s = 0; s < composition.count() && field.is_by_species; ++s) {
      std::vector<int> entries(field.inner);
      std::iota(entries.begin(), entries.end(), s * field.inner);
      file.add_view(prefix + field.view_of(s), prefix + field.name, entries,
                    field.inner > 1 ? 2 : 1);
    }
  }
}

// Writes all but the tables' rows, and claims their space. Returns the byte at which each begins.
std::vector<double> lay_out(const Path& path, const Grid& grid, const SnapshotHeader& header,
                            const std::vector<Table>& tables, const SnapshotExtras& extras,
                            Checksum checksum) {
  Index bytes = 0;
  for (const Table& table : tables)
    bytes += table.grid.size() * table.width * Index{sizeof(double)};
  File(path, O_WRONLY | O_CREAT | O_TRUNC).reserve(bytes + 16384);

  Hdf5File file = Hdf5File::create(path);
  file.write_attribute<int>("format_version", {&format_version, 1});
  file.write_attribute<double>("time", {&header.time, 1});
  file.write_attribute<std::int64_t>("step", {&header.step, 1});
  file.write_attribute<int>("order", {&header.order, 1});
  file.write_attribute<double>("scale", {&header.frame.scale, 1});
  file.write_attribute<double>("center", header.frame.center);
  write_composition(file, header.composition);
  write_grid(file, grid);
  if (extras.coefficients) {
    file.write_array("multi_index", {basis_size(header.order), 3}, multi_index_table(header.order));
  }
  if (extras.annotate) extras.annotate(file, checksum);
  std::vector<double> offsets;
  offsets.reserve(tables.size());
  for (const Table& table : tables)
    offsets.push_back(static_cast<double>(file.allocate(table.name, table.shape(table.grid))));
  std::vector<std::string> prefixes{""};
  if (file.has(std::string(NodalView::prefix) + "stress")) {
    prefixes.emplace_back(NodalView::prefix);
    NodalView(*grid.mesh).write_cells(file);
  }
  for (const std::string& prefix : prefixes) add_views(file, prefix, header.composition);
  if (header.gas_constant) {
    file.write_attribute<double>("gas_constant", {&*header.gas_constant, 1});
    for (const auto& [name, unit] : si_units()) {
      for (const std::string& prefix : prefixes) {
        if (file.has(prefix + name)) file.label(prefix + name, "units", unit);
      }
    }
    if (grid.mesh) file.label("points", "units", "m");
  }
  file.close();
  File(path, O_WRONLY).reserve(static_cast<Index>(std::filesystem::file_size(path)));
  // A layout that the file system has lost must show here, while the ranks can still agree on it.
  const Hdf5File written = Hdf5File::open(path);
  for (const Table& table : tables) static_cast<void>(written.shape(table.name));
  return offsets;
}

}  // namespace

int require_known_format(const Hdf5File& file, const Path& path) {
  int version = 0;
  file.read_attribute<int>("format_version", {&version, 1});
  if (version <= format_version) return version;
  throw InputError(fmt::format(
      "{}: format_version is {}, newer than the {} that this Rarefy reads; use a newer Rarefy",
      path.string(), version, format_version));
}

SnapshotHeader read_header(const Hdf5File& file) {
  SnapshotHeader header;
  file.read_attribute<double>("time", {&header.time, 1});
  file.read_attribute<std::int64_t>("step", {&header.step, 1});
  file.read_attribute<int>("order", {&header.order, 1});
  file.read_attribute<double>("scale", {&header.frame.scale, 1});
  file.read_attribute<double>("center", header.frame.center);
  if (file.has_attribute(".", "gas_constant"))
    file.read_attribute<double>("gas_constant", {&header.gas_constant.emplace(), 1});
  header.composition = read_composition(file);
  if (header.order < 2 || header.order > max_order || !(header.frame.scale > 0)) {
    throw std::runtime_error("its order or scale is impossible");
  }
  return header;
}

Grid read_grid(const Hdf5File& file) {
  Grid grid;
  if (!file.has("length")) return grid;
  if (const std::shared_ptr<const Mesh> mesh = read_mesh(file)) {
    int degree = 0;
    file.read_attribute<int>("degree", {&degree, 1});
    if (degree < 0 || degree > CardinalPoints::highest_degree[mesh->dimensions - 1])
      throw std::runtime_error("its degree is impossible");
    return Grid::of_mesh(mesh, degree);
  }
  const std::vector<double> length = file.read_array<double>("length");
  const Shape shape = file.shape("density");
  if (shape.size() != length.size() || shape.size() > 3)
    throw std::runtime_error("/density and /length disagree on the axes");
  grid.dimensions = static_cast<int>(shape.size());
  std::copy(shape.rbegin(), shape.rend(), grid.points.begin());
  std::copy(length.begin(), length.end(), grid.length.begin());
  if (!file.has("edges_x")) return grid;

  int degree = 0;
  file.read_attribute<int>("degree", {&degree, 1});
  std::vector<std::vector<double>> edges;
  std::array<bool, 3> periodic{};
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    edges.push_back(file.read_array<double>(fmt::format("edges_{}", "xyz"[axis])));
    periodic[axis] = file.read_array<int>("periodic").at(axis) != 0;
    if (degree < 0 || degree > 6 ||
        (std::ssize(edges.back()) - 1) * (degree + 1) != grid.points[axis])
      throw std::runtime_error("its edges and degree do not match its points");
  }
  grid = Grid::of_elements(edges, degree, periodic, {});
  auto elements = std::make_shared<Elements>(*grid.elements);
  PointDataset{"solid", 1}.read(file, grid, 0, grid.size(), [&](Index point, const double* solid) {
    if (*solid != 0) elements->solids[grid.element_of(point)] = 0;
  });
  elements->count_gas(grid.dimensions);
  grid.elements = std::move(elements);
  return grid;
}

std::vector<int> multi_index_table(int order) {
  std::vector<int> table;
  for (const MultiIndex& k : multi_indices(order)) table.insert(table.end(), k.begin(), k.end());
  return table;
}

void write_snapshot(SharedWriter& writer, const Path& path, const Domain& domain,
                    SnapshotHeader header, const Field& field, const SnapshotExtras& extras) {
  header.composition = field.composition();
  std::vector<Table> tables = field_tables(domain, field, header.frame, extras.coefficients,
                                           header.gas_constant.value_or(1));
  for (std::size_t i = 0; domain.grid.mesh && extras.is_for_viewing &&
                          i < macroscopic_fields(field.composition()).size();
       ++i)
    tables.push_back(NodalView(*domain.grid.mesh).table_of(tables[i]));
  for (const StoredArray& array : extras.arrays) {
    Table& table =
        tables.emplace_back(array_table(domain.ranks, array.name, std::ssize(array.values)));
    table.fill = [&array, width = table.width](Index i, double* row) {
      std::copy_n(&array.values[i * width], width, row);
    };
  }
  const Checksum checksum = checksum_of(tables, domain.ranks);
  const Path partial = partial_path(path);
  try {
    std::vector<double> offsets(tables.size());  // exact up to 2^53
    domain.ranks.on_root([&] {
      writer.create(partial);
      offsets = lay_out(partial, domain.grid, header, tables, extras, checksum);
    });
    domain.ranks.max(offsets);
    writer.fill_in(partial, tables, offsets);
    // A network file system can report success for a write that it has lost.
    patiently([&] { read_verified(partial, tables, domain.ranks, checksum); });
    domain.ranks.on_root([&] { commit(path); });
  } catch (const Error&) {
    if (domain.ranks.is_root()) ::unlink(partial.c_str());
    throw;
  }
}

}  // namespace rarefy
