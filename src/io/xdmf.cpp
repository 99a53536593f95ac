#include "io/xdmf.hpp"

#include <fmt/format.h>

#include "io/folder.hpp"
#include "io/stored_fields.hpp"

namespace rarefy {

// Every grid is given as three-dimensional, with z first, because readers differ over which plane a
// two-dimensional mesh lies in.
std::string xdmf_series(const Grid& grid, const std::vector<double>& times) {
  const std::string sides = fmt::format("{} {} {}", grid.points[2], grid.points[1], grid.points[0]);
  std::string text = R"(<?xml version="1.0"?>
<Xdmf Version="2.0">
<Domain>
<Grid Name="fields" GridType="Collection" CollectionType="Temporal">
)";
  for (std::size_t i = 0; i < times.size(); ++i) {
    text += fmt::format(R"(<Grid Name="fields" GridType="Uniform">
  <Time Value="{}"/>
  <Topology TopologyType="3DCoRectMesh" Dimensions="{}"/>
  <Geometry GeometryType="ORIGIN_DXDYDZ">
    <DataItem Format="XML" NumberType="Float" Precision="8" Dimensions="3">0 0 0</DataItem>
    <DataItem Format="XML" NumberType="Float" Precision="8" Dimensions="3">{} {} {}</DataItem>
  </Geometry>
)",
                        times[i], sides, grid.spacing(2), grid.spacing(1), grid.spacing(0));
    for (const StoredField& field : macroscopic_fields()) {
      const char* const type =
          field.width == 1 ? "Scalar" : (field.width == 3 ? "Vector" : "Tensor6");
      text += fmt::format(R"(  <Attribute Name="{0}" AttributeType="{1}" Center="Node">
    <DataItem Format="HDF" NumberType="Float" Precision="8" Dimensions="{2}{3}">{4}:/{0}</DataItem>
  </Attribute>
)",
                          field.name, type, sides,
                          field.width == 1 ? "" : fmt::format(" {}", field.width),
                          snapshot_name(static_cast<Index>(i)));
    }
    text += "</Grid>\n";
  }
  return text + "</Grid>\n</Domain>\n</Xdmf>\n";
}

}  // namespace rarefy
