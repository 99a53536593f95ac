#include "deck/key_list.hpp"

#include <fmt/format.h>

namespace rarefy {
namespace {

// A formula, or in a mixture a list of one for each component.
struct PerComponent {
  types::Expression item;
  std::size_t count;
  std::map<std::string, std::vector<std::string>>& lists;
  std::string leaf;

  [[nodiscard]] types::List<types::Expression> as_list() const {
    return {item, [wanted = count](std::size_t n) { return n == wanted; },
            fmt::format("{}, one for each component", count)};
  }
  [[nodiscard]] std::string read(const Value& value, const Formulary& formulary) const {
    if (count == 1 || value.kind != Value::Kind::list) return item.read(value, formulary);
    const std::vector<std::string> texts = as_list().read(value, formulary);
    lists[leaf] = texts;
    return std::ranges::max(texts, {}, [](const std::string& text) { return text != "0"; });
  }
  [[nodiscard]] std::string write(const std::string& text) const {
    return lists.contains(leaf) ? as_list().write(lists.at(leaf)) : types::Expression::write(text);
  }
  [[nodiscard]] std::string allowed() const { return item.allowed(); }
  [[nodiscard]] std::vector<std::string> formulas(const std::string& text) const {
    return lists.contains(leaf) ? lists.at(leaf) : std::vector(text.empty() ? 0 : 1, text);
  }
};

// Declares the keys of one face or solid. All are fixed for a resumed run.
class SurfaceKeys {
 public:
  SurfaceKeys(KeyList& keys, Settings& settings, std::size_t index)
      : keys_(keys), settings_(settings), surface_(settings.surfaces[index]), index_(index) {}

  void add_all() {
    if (is_face()) {
      keys_
          .add(name("kind"), surface_.kind,
               types::Choice<SurfaceKind>{{"wall", "open", "symmetry", "pressure"}},
               "The faces are `x_min` to `z_max`, or a mesh's groups. An axis with neither face is "
               "periodic")
          .fixed();
    }
    local("temperature", surface_.temperature,
          "Of a wall, or of the gas that enters by a face. In SI it is required, unless it is a "
          "result")
        .in("K")
        .required(settings_.gas.is_si && !is_given("heat_flux") && !is_given("power"))
        .only(of_kinds({SurfaceKind::wall, SurfaceKind::open, SurfaceKind::pressure}));
    keys_
        .add(name("velocity"), surface_.velocity,
             types::List<types::Expression>{{"xyzt"}, [](std::size_t n) { return n == 3; }, "3"},
             "Of a wall, or of an open face's Maxwellian. A wall moves in its own plane, unless "
             "gas passes through it")
        .in("m/s")
        .only(of_kinds({SurfaceKind::wall, SurfaceKind::open}))
        .fixed();
    keys_.all_only(of_kinds({SurfaceKind::wall}), [&] {
      add_scattering();
      add_sticking();
      add_heat();
    });
    if (is_face()) add_amounts();
    keys_.all_only(of_kinds({SurfaceKind::wall, SurfaceKind::pressure}), [&] { add_flows(); });
    add_fractions(keys_, settings_, settings_.surface_key(index_), surface_.fractions, {"xyzt"},
                  "Mole fractions of its density, pressure or flow. A held pressure without them "
                  "is an outlet")
        .only({"", "without a density, a pressure or a flow of the whole gas",
               [&surface = surface_] { return surface.gives_amount(); }});
  }

 private:
  [[nodiscard]] bool is_face() const { return index_ < settings_.boundaries; }
  [[nodiscard]] std::string name(const char* leaf) const {
    return settings_.surface_key(index_, leaf);
  }
  [[nodiscard]] bool is_given(const char* leaf) const {
    return settings_.places.contains(name(leaf));
  }
  [[nodiscard]] Key::Condition of_kinds(const std::vector<SurfaceKind>& kinds) const {
    return {name("kind"), "",
            [&surface = surface_, kinds] { return std::ranges::count(kinds, surface.kind) > 0; }};
  }
  KeyList& local(const char* leaf, std::string& target, const char* help) {
    return keys_.add(name(leaf), target, types::Expression{"xyzt"}, help).fixed();
  }
  KeyList& each(const char* leaf, std::string& target, const char* help,
                const char* variables = "xyzt") {
    const PerComponent type{{variables}, settings_.gas.components.size(), surface_.lists, leaf};
    return keys_.add(name(leaf), target, type, help).fixed();
  }
  KeyList& total(const char* leaf, std::string& target, const char* help) {
    return keys_.add(name(leaf), target, types::Expression{"t"}, help).fixed();
  }

  void add_scattering() {
    each("accommodation", surface_.accommodation, "A wall's diffuse share, from 0 to 1")
        .only({"", "", [&surface = surface_] { return !surface.scatters_by_cercignani_lampis(); }});
    each("normal_accommodation", surface_.normal_accommodation,
         "Cercignani and Lampis's, of normal energy, from 0 to 1; 1 if only the next is given")
        .instead_of(name("accommodation"));
    each("tangential_accommodation", surface_.tangential_accommodation,
         "The same of tangential momentum, from 0 to 2")
        .instead_of(name("accommodation"));
  }

  void add_sticking() {
    each("sticking", surface_.sticking, "The share of what arrives that a wall keeps, from 0 to 1");
    each("pumping_speed", surface_.pumping_speed,
         "The same as a volume in unit time, for the whole surface", "t")
        .in("m^3/s")
        .instead_of(name("sticking"));
    each("vapour_pressure", surface_.vapour_pressure,
         "The wall also evaporates, and is in balance with gas at this pressure")
        .in("Pa")
        .only({"", "without sticking or pumping_speed", [&surface = surface_] {
                 return !surface.sticking.empty() || !surface.pumping_speed.empty();
               }});
  }

  void add_heat() {
    local("heat_flux", surface_.heat_flux,
          "Supplied to unit area from behind; 0 is adiabatic. `temperature` is then only a first "
          "guess")
        .in("W/m^2");
    total("power", surface_.power, "The same in total, for a surface of one temperature")
        .in("W")
        .instead_of(name("heat_flux"));
    const Key::Condition is_thermal{"",
                                    "without heat_flux or power, since the temperature is given",
                                    [&surface = surface_] { return surface.is_thermal(); }};
    local("emissivity", surface_.emissivity, "In SI, such a wall also radiates; from 0 to 1")
        .only(in_si(settings_))
        .only(is_thermal);
    local("ambient_temperature", surface_.ambient_temperature, "Of what it radiates to")
        .in("K")
        .only({"", "without emissivity",
               [&surface = surface_] { return !surface.emissivity.empty(); }})
        .required(is_given("emissivity"));
  }

  void add_amounts() {
    Amount& amount = surface_.amount;
    local("density", amount.density, "Of an open face; 0 is a vacuum")
        .in("kg/m^3")
        .required()
        .only(of_kinds({SurfaceKind::open}));
    local("pressure", amount.pressure, "The same as a pressure; or what a `pressure` face holds")
        .in("Pa")
        .only(of_kinds({SurfaceKind::open, SurfaceKind::pressure}))
        .instead_of(name("density"));
    local("number_density", amount.number_density,
          "That of an open face as molecules in unit volume, in SI or in a mixture")
        .in("1/m^3")
        .only(of_kinds({SurfaceKind::open}))
        .only(counts_molecules(settings_))
        .instead_of(name("density"))
        .excludes({name("pressure")});
  }

  void add_flows() {
    each("mass_flux", surface_.mass_flux,
         "Through a wall, along the positive axis; with `space.mesh`, into the gas")
        .in("kg/(m^2 s)")
        .only(of_kinds({SurfaceKind::wall}))
        .only({"", "", [&surface = surface_] { return surface.total_flow().first == nullptr; }});
    std::vector<std::string> others{name("mass_flux"), name("pressure")};
    total("mass_flow", surface_.mass_flow,
          "The total into the gas. A wall emits it evenly; a `pressure` face finds the pressure "
          "for it")
        .in("kg/s")
        .excludes(others);
    others.push_back(name("mass_flow"));
    total("throughput", surface_.throughput,
          "The same in SI, as Pa m³/s at the surface's temperature")
        .in("Pa m^3/s")
        .only(in_si(settings_))
        .excludes(others);
    others.push_back(name("throughput"));
    total("sccm", surface_.sccm, "The same, as cm³ a minute at 273.15 K and 101325 Pa")
        .in("sccm")
        .only(in_si(settings_))
        .excludes(others);
  }

  KeyList& keys_;
  Settings& settings_;
  SurfaceSettings& surface_;
  std::size_t index_;
};

}  // namespace

void add_surface(KeyList& keys, Settings& settings, std::size_t index) {
  SurfaceKeys(keys, settings, index).add_all();
}

}  // namespace rarefy
