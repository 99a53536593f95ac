#include "io/xdmf.hpp"

#include <fmt/format.h>

#include "io/folder.hpp"
#include "io/stored_mesh.hpp"

namespace rarefy {
namespace {

// Every grid is given as three-dimensional, with z first, because readers differ over which plane a
// two-dimensional mesh lies in.
std::string sides_of(const Grid& grid) {
  if (grid.mesh) return std::to_string(NodalView(*grid.mesh).nodes());
  return fmt::format("{} {} {}", grid.points[2], grid.points[1], grid.points[0]);
}

std::string element_mesh_of(const Grid& grid, const std::string& file) {
  std::string text = fmt::format(R"(  <Topology TopologyType="3DRectMesh" Dimensions="{}"/>
  <Geometry GeometryType="VXVYVZ">
)",
                                 sides_of(grid));
  for (int axis = 0; axis < 3; ++axis) {
    const bool stored = axis < grid.dimensions;
    text += fmt::format(
        R"(    <DataItem Format="{}" NumberType="Float" Precision="8" Dimensions="{}">{}</DataItem>
)",
        stored ? "HDF" : "XML", grid.points[axis],
        stored ? fmt::format("{}:/{}", file, "xyz"[axis]) : "0");
  }
  text += "  </Geometry>\n";
  // By points, since one reader cannot take the cells of a flat grid.
  const auto add_bytes = [&](const char* name, const char* dataset) {
    text += fmt::format(R"(  <Attribute Name="{}" AttributeType="Scalar" Center="Node">
    <DataItem Format="HDF" NumberType="UChar" Precision="1" Dimensions="{}">{}:/{}</DataItem>
  </Attribute>
)",
                        name, sides_of(grid), file, dataset);
  };
  add_bytes("solid", "solid");
  if (grid.elements->gas_before.back() < grid.elements->size())
    add_bytes("vtkGhostType", "hidden_points");
  return text;
}

std::string cells_of(const MeshPoints& points, const std::string& file) {
  const NodalView view(points);
  return fmt::format(R"(  <Topology TopologyType="{0}" NumberOfElements="{1}">
    <DataItem Format="HDF" NumberType="Int" Precision="4" Dimensions="{1} {2}">{4}:/{5}cells</DataItem>
  </Topology>
  <Geometry GeometryType="XYZ">
    <DataItem Format="HDF" NumberType="Float" Precision="8" Dimensions="{3} 3">{4}:/{5}points</DataItem>
  </Geometry>
)",
                     points.mesh->dimensions == 2 ? "Triangle_6" : "Tetrahedron_10", view.cells(),
                     view.cell_nodes(), view.nodes(), file, NodalView::prefix);
}

std::string mesh_of(const Grid& grid, const std::string& file) {
  if (grid.mesh) return cells_of(*grid.mesh, file);
  if (grid.elements) return element_mesh_of(grid, file);
  return fmt::format(R"(  <Topology TopologyType="3DCoRectMesh" Dimensions="{}"/>
  <Geometry GeometryType="ORIGIN_DXDYDZ">
    <DataItem Format="XML" NumberType="Float" Precision="8" Dimensions="3">0 0 0</DataItem>
    <DataItem Format="XML" NumberType="Float" Precision="8" Dimensions="3">{} {} {}</DataItem>
  </Geometry>
)",
                     sides_of(grid), grid.spacing(2), grid.spacing(1), grid.spacing(0));
}

std::string escaped(const std::string& text) {
  std::string result;
  for (const char c : text)
    result += std::string_view("<>&\"'").find(c) == std::string_view::npos
                  ? std::string(1, c)
                  : fmt::format("&#{};", int{c});
  return result;
}

std::string attributes_of(const Grid& grid, Index snapshot, bool has_views,
                          const Composition& composition) {
  std::string text;
  const auto add = [&](const std::string& name, const std::string& dataset, std::size_t width) {
    const char* const type =
        width == 1 ? "Scalar" : (width == 3 ? "Vector" : (width == 6 ? "Tensor6" : "Tensor"));
    text += fmt::format(R"(  <Attribute Name="{}" AttributeType="{}" Center="Node">
    <DataItem Format="HDF" NumberType="Float" Precision="8" Dimensions="{}{}">{}:/{}</DataItem>
  </Attribute>
)",
                        name, type, sides_of(grid), width == 1 ? "" : fmt::format(" {}", width),
                        snapshot_name(snapshot), (grid.mesh ? NodalView::prefix : "") + dataset);
  };
  for (const StoredField& field : macroscopic_fields(composition)) {
    for (int s = 0; s < composition.count() && field.is_by_species; ++s)
      add(field.name + '_' + escaped(composition.species[s].name), field.view_of(s), field.inner);
    if (field.name != "stress" && !field.is_by_species) add(field.name, field.name, field.width);
  }
  if (!has_views) {
    add("stress_xx_xy_xz_yy_yz_zz", "stress", 6);
    return text;
  }
  for (const auto& [name, entries] : stress_views())
    add(entries.size() > 1 ? "stress" : name, name, entries.size());
  return text;
}

std::string series(const Path& folder, const Grid& grid, const Composition& composition,
                   const Record& record) {
  std::string text = R"(<?xml version="1.0"?>
<Xdmf Version="2.0">
<Domain>
<Grid Name="fields" GridType="Collection" CollectionType="Temporal">
)";
  for (const auto& [i, file] : numbered_files(folder, "snapshot")) {
    if (i >= std::ssize(record.snapshot_times)) break;
    text += fmt::format(
        "<Grid Name=\"fields\" GridType=\"Uniform\">\n  <Time Value=\"{}\"/>\n{}{}</Grid>\n",
        record.snapshot_times[i], mesh_of(grid, snapshot_name(i)),
        attributes_of(grid, i, i >= record.format_1_snapshots, composition));
  }
  return text + "</Grid>\n</Domain>\n</Xdmf>\n";
}

}  // namespace

void write_xdmf(const Path& folder, const Grid& grid, const Composition& composition,
                const Record& record) {
  replace_file(folder / xdmf_name, series(folder, grid, composition, record));
}

void drop_absent_snapshots(const Path& folder, const Grid& grid, const Composition& composition,
                           const Record& record) {
  if (numbered_files(folder, "snapshot").size() < record.snapshot_times.size() &&
      read_text(folder / xdmf_name) != series(folder, grid, composition, record)) {
    write_xdmf(folder, grid, composition, record);
  }
}

}  // namespace rarefy
