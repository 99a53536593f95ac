#include "deck/mesh_grid.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "deck/limits.hpp"
#include "deck/mesh_source.hpp"
#include "deck/text.hpp"
#include "deck/value_types.hpp"
#include "mesh/gmsh.hpp"
#include "mesh/ordering.hpp"
#include "mesh/quality.hpp"
#include "support/units.hpp"

namespace rarefy {
namespace {

using Group = Simplices::Group;

// What the deck calls the sides of the boundary that are in no group.
constexpr const char* ungrouped = "ungrouped";

bool is_script(const std::string& file) { return lower_case(file).ends_with(".geo"); }

void check_parameters(const Settings& settings, Findings& findings) {
  if (settings.mesh.refinement != 1 && !is_script(settings.mesh.file) && findings.sound("space"))
    findings.add(
        "space.mesh_refinement",
        "a .msh file has its elements already; name the .geo script in space.mesh, or remove this");
  for (const auto& [name, value] : settings.mesh.parameters) {
    const std::string key = "space.mesh_parameters." + key_part(name);
    if (key_part(name) != name || is_digit(name[0]) || name.find('-') != std::string::npos)
      findings.add(key, "that is no name in Gmsh's language; use letters, digits and _");
    if (!is_script(settings.mesh.file) && findings.sound("space.mesh"))
      findings.add(key,
                   "only a .geo script takes parameters; name that in space.mesh, or remove this");
  }
}

// For each group the table that names it, by its name or else by its number; and last that for the
// rest.
std::vector<int> surfaces_of_groups(std::vector<Group> groups, const Settings& settings,
                                    Findings& findings) {
  std::vector<std::string> names;
  names.reserve(groups.size());
  for (const Group& group : groups) names.push_back(group.name);
  groups.push_back({ungrouped, -1});
  std::vector<int> surfaces(groups.size(), -1);
  for (std::size_t i = 0; i < settings.boundaries; ++i) {
    const std::string& name = settings.surfaces[i].name;
    const bool by_name = std::ranges::count(groups, name, &Group::name) > 0;
    bool is_found = false;
    for (std::size_t g = 0; g < groups.size(); ++g) {
      if ((by_name ? groups[g].name : std::to_string(groups[g].number)) != name) continue;
      if (surfaces[g] >= 0)
        findings.add(settings.surface_key(i), fmt::format("{} is the same group; keep one",
                                                          settings.surface_key(surfaces[g])));
      surfaces[g] = static_cast<int>(i);
      is_found = true;
    }
    if (is_found) continue;
    const std::string nearest = nearest_name(name, names);
    std::vector<std::string> quoted;
    std::ranges::transform(names, std::back_inserter(quoted), key_part);
    findings.add(
        settings.surface_key(i),
        fmt::format("{} has no group of sides with this name; {}{:.600}", settings.mesh.file,
                    nearest.empty() ? "" : fmt::format("did you mean {}? ", key_part(nearest)),
                    names.empty()
                        ? fmt::format("it has no groups, so call the whole boundary {}", ungrouped)
                        : fmt::format("its groups are {}", fmt::join(quoted, ", "))));
  }
  return surfaces;
}

void check_names(const Settings& settings, Findings& findings) {
  for (std::size_t i = 0; i < settings.boundaries; ++i) {
    Value name;
    name.kind = Value::Kind::text;
    name.text = settings.surfaces[i].name;
    try {
      types::Name::read(name, Formulary({}));
    } catch (const BadValue& error) {
      findings.add(settings.surface_key(i),
                   fmt::format("{}. Call the group by its number", error.what()));
    }
  }
  if (settings.surfaces.size() > settings.boundaries)
    findings.add("solid",
                 "it has no meaning beside space.mesh; draw the solid in the mesh, and name it in "
                 "[boundary]");
}

std::string describe_use(const Group& group, const Connection::Use& use) {
  std::vector<std::string> parts;
  if (use.sides > 0) parts.push_back(count_of(use.sides, "side"));
  for (const auto& [count, place] : {std::pair(use.axial, "on the axis"),
                                     {use.periodic, "periodic"},
                                     {use.inner, "inside the gas"}}) {
    if (count > 0) parts.push_back(fmt::format("{} {}", count_of(count, "side"), place));
  }
  if (parts.empty()) return {};
  return fmt::format("Group     {}{}: {}\n", key_part(group.name),
                     group.number < 0 || group.name == std::to_string(group.number)
                         ? ""
                         : fmt::format(" ({})", group.number),
                     fmt::join(parts, ", "));
}

std::string why_loose(const Group& group, const Connection::Use& use, const MshFile& file,
                      const Settings& settings, int dimensions) {
  const std::string place = describe_place(use.loose_place, dimensions);
  std::string text =
      group.number >= 0
          ? fmt::format(
                "this table is required, since the group is a boundary of the gas, as{}; give it a "
                "condition",
                place)
          : fmt::format(
                "the boundary{} has no condition, and is in no group; put it in a physical group, "
                "or give this table for all "
                "such sides. If it is inside the gas, the shapes that meet there are not joined",
                place);
  if (use.loose_place[1] == 0 && dimensions == 2 && !settings.is_axisymmetric)
    text += ". If it is the axis, set space.axisymmetric = true";
  if (file.has_turned_pair)
    text += ". Periodic boundaries must match by a shift, and not by a turn";
  return text;
}

std::shared_ptr<const Mesh> mesh_of_file(const Settings& settings, Findings& findings) {
  const std::string& path = settings.mesh.file;
  const std::string bytes = read_mesh_source(path);
  const MshFile file(is_script(path)
                         ? mesh_script(path, settings.mesh.parameters, settings.mesh.refinement)
                         : bytes);
  Simplices simplices = Simplices::of(file, settings.mesh.unit);
  if (std::ssize(simplices.shapes) > limits::elements)
    throw MeshFault(
        fmt::format("it has {} elements, and the limit is {}; use fewer, of a higher space.degree",
                    simplices.shapes.size(), limits::elements));
  for (Group& group : simplices.groups) {
    std::erase(group.name, '\0');
    group.name = decode_text(group.name, path);
  }
  const Index untangled = is_script(path) ? simplices.untangle() : 0;
  std::vector<Group> groups = simplices.groups;
  const std::vector<int> surfaces = surfaces_of_groups(groups, settings, findings);
  groups.push_back({ungrouped, -1});
  Connection connection(std::move(simplices), settings.is_axisymmetric, surfaces);
  bool is_closed = true;
  for (std::size_t g = 0; g < groups.size(); ++g) {
    const Connection::Use& use = connection.uses[g];
    connection.mesh.groups += describe_use(groups[g], use);
    if (surfaces[g] >= 0) check_group_use(use, surfaces[g], settings, findings);
    if (use.loose == 0) continue;
    findings.add("boundary." + key_part(groups[g].name),
                 why_loose(groups[g], use, file, settings, connection.mesh.dimensions));
    is_closed = false;
  }
  finish_mesh(settings, untangled, connection.mesh);
  return is_closed ? std::make_shared<Mesh>(std::move(connection.mesh)) : nullptr;
}

}  // namespace

// The axis needs no table, but one that calls it a plane of symmetry says nothing untrue.
void check_group_use(const Connection::Use& use, int surface, const Settings& settings,
                     Findings& findings) {
  if (use.sides > 0 || (use.axial > 0 && settings.surfaces[surface].kind == SurfaceKind::symmetry))
    return;
  findings.add(
      settings.surface_key(surface),
      use.axial > 0
          ? "it lies on the axis, which has no area and needs no condition; remove this table"
          : "no side of the gas is in this group; remove this table, or correct the group");
}

void adopt_mesh(std::shared_ptr<const Mesh> mesh, Settings& settings, Findings& findings) {
  const int highest = CardinalPoints::highest_degree[mesh->dimensions - 1];
  if (settings.elements.degree > highest) {
    return findings.add(
        "space.degree",
        fmt::format("the limit {} is {}; lower it, and use more elements",
                    settings.is_axisymmetric ? "with axisymmetry" : "on this mesh", highest));
  }
  settings.grid = Grid::of_mesh(std::move(mesh), settings.elements.degree);
}

void finish_mesh(const Settings& settings, Index untangled, Mesh& mesh) {
  for (std::size_t i = 0; i < settings.surfaces.size(); ++i) {
    mesh.legend += fmt::format("{} {}\n",
                               std::array{"wall", "open", "symmetry",
                                          "pressure"}[static_cast<int>(settings.surfaces[i].kind)],
                               settings.surface_name(i));
  }
  if (untangled > 0)
    mesh.groups.insert(0,
                       fmt::format("          {} curved less than the shape, so as not to fold\n",
                                   count_of(untangled, "element")));
  mesh.source = hash_of_mesh_sources(settings).value_or(0);
  order_by_halves(mesh, settings.has_mesh_files());
}

bool fits_surfaces(const std::shared_ptr<const Mesh>& known, const Settings& settings) {
  return known && std::ranges::all_of(known->sides, [&](const Mesh::Side& side) {
           return side.surface < 0 || (side.surface < std::ssize(settings.surfaces) &&
                                       settings.surfaces[side.surface].given);
         });
}

void load_mesh(std::shared_ptr<const Mesh> known, Settings& settings, Findings& findings) {
  check_parameters(settings, findings);
  check_names(settings, findings);
  if (!fits_surfaces(known, settings)) known = nullptr;
  try {
    if (!known && findings.sound("space")) known = mesh_of_file(settings, findings);
  } catch (const MeshFault& fault) {
    findings.add("space.mesh", fmt::format("{}: {}", settings.mesh.file, fault.what()));
  }
  if (known && findings.sound("space")) adopt_mesh(std::move(known), settings, findings);
  if (!settings.grid.mesh) findings.skip("space");
}

// A rarefied gas in metres is either thin or in something small.
void hint_at_mesh(Settings& settings, const Findings& findings) {
  if (!findings.sound("")) return;
  const double extent = std::ranges::max(settings.grid.lengths());
  if (settings.gas.is_si && findings.sound("gas") && !settings.places.contains("space.mesh_unit") &&
      (extent > 20 || (extent >= 0.5 && rough_mean_free_path(settings) < 1e-4 * extent))) {
    settings.warn(settings.message(
        "space.mesh",
        fmt::format("it is {:.4g} m across, since its numbers are taken as metres. If they are "
                    "millimetres, give space.mesh_unit = 1e-3; if not, give it as 1",
                    extent)));
  }
  const Mesh& mesh = *settings.grid.mesh->mesh;
  for (int i = 0; i < std::ssize(settings.surfaces); ++i) {
    const SurfaceKind kind = settings.surfaces[i].kind;
    const Smoothness smoothness(mesh, i);
    if (!smoothness.facets || (kind != SurfaceKind::wall && kind != SurfaceKind::symmetry))
      continue;
    settings.warn(settings.message(
        settings.surface_key(i),
        fmt::format("flat facets that turn by up to {:.0f} degrees seem to stand for a round "
                    "wall,{}, which costs accuracy. "
                    "Draw it with curves, and mesh it at second order: Mesh.ElementOrder = 2",
                    smoothness.facet_angle * 180 / std::numbers::pi,
                    describe_place(*smoothness.facets, mesh.dimensions))));
  }
}

}  // namespace rarefy
