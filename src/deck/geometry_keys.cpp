#include <fmt/format.h>
#include <fmt/ranges.h>

#include "deck/key_list.hpp"
#include "deck/limits.hpp"

namespace rarefy {
namespace {

using namespace types;

// A list with an entry for each axis of the grid. The key that says what grid it is sets their
// number.
template <class Type>
struct PerAxis {
  Settings& settings;
  Type item;
  bool sets_dimensions = false;

  [[nodiscard]] List<Type> list() const {
    return {item, [](std::size_t n) { return n >= 1 && n <= 3; }, "1 to 3"};
  }
  [[nodiscard]] auto read(const Value& value, const Formulary& formulary) const {
    auto items = list().read(value, formulary);
    int& dimensions = settings.grid.dimensions;
    if (sets_dimensions) dimensions = static_cast<int>(items.size());
    if (dimensions > 0 && std::ssize(items) != dimensions) {
      refuse(value, fmt::format("as many as {} has: {}", settings.grid_key(), dimensions),
             std::ssize(items) > dimensions ? "a decimal comma would split a number in two" : "");
    }
    return items;
  }
  template <class Items>
  [[nodiscard]] std::string write(const Items& items) const {
    return list().write(items);
  }
  [[nodiscard]] std::string allowed() const { return list().allowed(); }
};

// The same in an array of three, whose entries beyond the last axis are 1.
template <class T, class Type>
struct Padded : PerAxis<Type> {
  [[nodiscard]] std::array<T, 3> read(const Value& value, const Formulary& formulary) const {
    std::array<T, 3> entries{1, 1, 1};
    std::ranges::copy(PerAxis<Type>::read(value, formulary), entries.begin());
    return entries;
  }
  [[nodiscard]] std::string write(const std::array<T, 3>& entries) const {
    return fmt::format(
        "[{}]", fmt::join(entries.begin(), entries.begin() + this->settings.grid.dimensions, ", "));
  }
};

// One stretch serves every axis.
struct Stretches : PerAxis<Real> {
  [[nodiscard]] std::vector<double> read(const Value& value, const Formulary& formulary) const {
    if (value.kind == Value::Kind::list) return PerAxis::read(value, formulary);
    std::vector<double> each(settings.grid.dimensions, item.read(value, formulary));
    return each;
  }
};

// The edges of one axis need no second pair of brackets.
struct Edges : PerAxis<List<Real>> {
  [[nodiscard]] std::vector<std::vector<double>> read(const Value& value,
                                                      const Formulary& formulary) const {
    Value nested = value;
    if (!value.items.empty() && value.items[0].kind != Value::Kind::list) nested.items = {value};
    auto edges = PerAxis::read(nested, formulary);
    for (std::size_t axis = 0; axis < edges.size(); ++axis) {
      const auto fall = std::ranges::adjacent_find(
          edges[axis], [](double a, double b) { return !(b - a > 1e-13 * std::abs(a) + 1e-30); });
      if (fall == edges[axis].end()) continue;
      throw BadValue(fmt::format(
          "the edges along {} must ascend, but {} is followed by {}; sort them, and give each once",
          "xyz"[axis], fall[0], fall[1]));
    }
    return edges;
  }
};

void add_space(KeyList& keys, Settings& settings) {
  Grid& grid = settings.grid;
  ElementSettings& elements = settings.elements;
  const auto kind_is = [&settings](GridKind kind) {
    return [&settings, kind] { return settings.grid_kind == kind; };
  };
  const Key::Condition without_edges{
      settings.grid_key(), fmt::format("beside {}", settings.grid_key()), [&settings] {
        return settings.grid_kind == GridKind::points || settings.grid_kind == GridKind::elements;
      }};
  const Key::Condition of_boxes{"solid", "beside a solid from a file",
                                [&settings] { return !settings.has_cad_solids(); }};
  keys.add("space.points", grid.points,
           Padded<Index, Whole>{{settings, {1, limits::axis_points}, true}},
           "Points on each axis of a periodic Fourier grid, x first. Leave `[space]` out for a "
           "homogeneous problem")
      .only_if("space", kind_is(GridKind::points))
      .required()
      .fixed();
  keys.add("space.elements", elements.counts,
           PerAxis<Whole>{settings, {1, limits::axis_elements}, true},
           "Elements on each axis, for a domain with faces or solids")
      .only_if("space", kind_is(GridKind::elements))
      .instead_of("space.points")
      .fixed();
  keys.add("space.edges", elements.edges,
           Edges{{settings,
                  {{-1e30, 1e30},
                   [](std::size_t n) { return n >= 2 && n <= limits::axis_elements + 1; },
                   "2 or more"},
                  true}},
           "The element edges on each axis, with no `length` or `stretch`")
      .in("m")
      .only_if("space", kind_is(GridKind::edges))
      .instead_of("space.elements")
      .fixed();
  keys.add("space.length", grid.length, Padded<double, Real>{{settings, {1e-30, 1e30}}},
           "Of each axis, which starts at 0. Fourier point j is at j * length / points")
      .in("m")
      .only(without_edges)
      .required()
      .fixed();
  keys.add("space.stretch", elements.stretch, OrWord<Stretches>{{{settings, {1, 1e9}}}, "auto"},
           "On each axis, the largest element over the smallest, which lie at the walls")
      .only(of_boxes)
      .only(on_elements(settings))
      .only(without_edges)
      .fixed();
  keys.add("space.fit_jumps", elements.fits_jumps, Switch{},
           "Add edges where a surface's formula jumps")
      .only(of_boxes)
      .only(on_elements(settings))
      .only(without_edges)
      .fixed();
  keys.add("space.degree", elements.degree, Whole{0, 6},
           "Of the polynomials in an element; at most 4 on triangles, and 3 on tetrahedra")
      .only(on_elements(settings))
      .fixed();
  keys.add("space.axisymmetric", settings.is_axisymmetric, Switch{},
           "x is the axis, y the radius, and the z velocity is swirl")
      .only(on_elements(settings))
      .fixed();
}

// The file may move, so a resumed run goes by its content.
void add_mesh(KeyList& keys, Settings& settings) {
  MeshSettings& mesh = settings.mesh;
  keys.add("space.mesh_refinement", mesh.refinement, Real{0.01, 100},
           "Divides the sizes of the elements that Gmsh makes")
      .only({settings.grid_key(), "without space.mesh or a solid from a file",
             [&settings] { return settings.has_mesh_files(); }})
      .fixed();
  keys.all_only(
      {settings.grid_key(), "without space.mesh",
       [&settings] { return settings.grid_kind == GridKind::mesh; }},
      [&] {
        keys.add("space.mesh", mesh.file, Path{},
                 "A Gmsh `.msh` file, or a `.geo` script for Gmsh to mesh; relative to the deck")
            .instead_of("space.elements")
            .excludes({"space.edges", "space.points"});
        keys.add("space.mesh_unit", mesh.unit, Real{1e-30, 1e30}, "The length of the file's unit")
            .in("m")
            .fixed();
        for (auto& [name, value] : mesh.parameters) {
          keys.add("space.mesh_parameters." + key_part(name), value, Real{-1e30, 1e30},
                   "A number for a `.geo` script, in its own unit")
              .fixed();
        }
      });
}

void add_solid(KeyList& keys, Settings& settings, std::size_t index) {
  SurfaceSettings& solid = settings.surfaces[index];
  const PerAxis<Real> corner{settings, {-1e30, 1e30}};
  keys.add(settings.surface_key(index, "name"), solid.name, Name{},
           "Boxes of one name are one surface. Each also takes a wall's keys")
      .required()
      .fixed();
  const std::string file = settings.surface_key(index, "file");
  const Key::Condition is_box{file, "beside " + file, [&solid] { return solid.file.empty(); }};
  const Key::Condition has_file{file, "without " + file, std::not_fn(is_box.holds)};
  keys.add(settings.surface_key(index, "from"), solid.from, corner, "A corner of the box")
      .in("m")
      .only(is_box)
      .required()
      .fixed();
  keys.add(settings.surface_key(index, "to"), solid.to, corner,
           "The opposite corner. If they agree on one axis, it is a plate of no thickness")
      .in("m")
      .only(is_box)
      .required()
      .fixed();
  keys.add(file, solid.file, Path{},
           "An STL or STEP file, around which Gmsh meshes the gas; relative to the deck")
      .only(has_file)
      .instead_of(settings.surface_key(index, "from"));
  keys.add(settings.surface_key(index, "unit"), solid.unit, Real{1e-30, 1e30},
           "The length of that file's unit")
      .in("m")
      .only(has_file)
      .fixed();
  keys.add(settings.surface_key(index, "offset"), solid.offset, Triple{},
           "Where in the box that file's origin is")
      .in("m")
      .only(has_file)
      .fixed();
}

}  // namespace

void add_geometry(KeyList& keys, Settings& settings) {
  add_space(keys, settings);
  add_mesh(keys, settings);
  keys.all_only(on_elements(settings), [&] {
    for (std::size_t i = 0; i < settings.surfaces.size(); ++i) {
      keys.all_only({"", "", [&settings, i] { return settings.surfaces[i].given; }}, [&] {
        if (i >= settings.boundaries) add_solid(keys, settings, i);
        add_surface(keys, settings, i);
      });
    }
  });
}

}  // namespace rarefy
