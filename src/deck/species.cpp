#include "deck/species.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "deck/fractions.hpp"
#include "deck/text.hpp"
#include "deck/value_types.hpp"

namespace rarefy {
namespace {

// Their sources are in docs/gases.md.
constexpr double table_temperature = 273;
struct Species {
  const char* name;
  const char* symbol;
  double mass, viscosity, omega, alpha;
  // The triple point, in K and Pa, and the heat of sublimation over the gas constant, in K.
  double triple_temperature, triple_pressure, sublimation;
};
constexpr std::array<Species, 13> all_species{{
    {"helium", "he", 6.65e-27, 1.865e-5, 0.66, 1.26, 0, 0, 0},
    {"neon", "ne", 33.5e-27, 2.975e-5, 0.66, 1.31, 24.56, 43.4e3, 255},
    {"argon", "ar", 66.3e-27, 2.117e-5, 0.81, 1.40, 83.8, 68.9e3, 948},
    {"krypton", "kr", 139.1e-27, 2.328e-5, 0.80, 1.32, 115.8, 73.5e3, 1310},
    {"xenon", "xe", 218.0e-27, 2.107e-5, 0.85, 1.44, 161.4, 81.7e3, 1870},
    {"air", "air", 48.1e-27, 1.716e-5, 0.77, 1.37, 60, 5.3e3, 830},
    {"nitrogen", "n2", 46.5e-27, 1.663e-5, 0.74, 1.36, 63.15, 12.5e3, 830},
    {"oxygen", "o2", 53.1e-27, 1.919e-5, 0.77, 1.40, 54.36, 146, 990},
    {"hydrogen", "h2", 3.347e-27, 0.8411e-5, 0.67, 1.35, 13.96, 7.4e3, 125},
    {"carbon-monoxide", "co", 46.5e-27, 1.657e-5, 0.73, 1.49, 68.16, 15.5e3, 890},
    {"carbon-dioxide", "co2", 73.1e-27, 1.370e-5, 0.93, 1.61, 216.6, 518e3, 3140},
    {"methane", "ch4", 26.64e-27, 1.031e-5, 0.84, 1.60, 90.69, 11.7e3, 1160},
    {"water", "h2o", 29.92e-27, 0.894e-5, 1.0, 1.0, 273.16, 612, 6140},
}};

struct MolecularSpecies {
  std::string_view symbol;
  double internal_degrees, collision_number, conductivity;
  SpeciesLimits limits;
};
constexpr std::array<MolecularSpecies, 8> molecular_species{{
    {"air", 2, 2.5, 0.0241, {180, 880, 540}},
    {"n2", 2, 2.7, 0.0242, {160, 1090, 610}},
    {"o2", 2, 1.8, 0.0244, {190, 1180, 410}},
    {"h2", 1.9, 130, 0.168, {200, 2000, 1100}},
    {"co", 2, 2.1, 0.0232, {180, 1720, 560}},
    {"co2", 3.65, 1.5, 0.0146, {230, 350, HUGE_VAL, true}},
    {"ch4", 3.4, 4.0, 0.0306, {200, 330, HUGE_VAL, true}},
    {"h2o", 3, 1.6, 0.01675, {250, 450, 440}},
}};

const MolecularSpecies* molecule_of(const Species& species) {
  for (const MolecularSpecies& molecule : molecular_species) {
    if (molecule.symbol == species.symbol) return &molecule;
  }
  return nullptr;
}

constexpr int default_precedence = -1;

const Species* find_species(const std::string& text) {
  std::string word = lower_case(trimmed(text));
  std::ranges::replace_if(
      word, [](char c) { return c == ' ' || c == '_'; }, '-');
  if (word == "steam") word = "water";
  for (const Species& species : all_species) {
    if (word == species.name || word == species.symbol) return &species;
  }
  return nullptr;
}

std::vector<std::string> species_names() {
  std::vector<std::string> names;
  names.reserve(all_species.size());
  for (const Species& species : all_species) names.emplace_back(species.name);
  return names;
}

// The heat fluxes are of degree 3.
void check_molecular_orders(const GivenKeys& given, Settings& settings, Findings& findings) {
  if (!given.contains("adapt.order.min") && !settings.has_elements()) settings.order.min = 3;
  for (const auto& [key, order] :
       {std::pair("velocity.order", settings.velocity.order),
        {"velocity.collision_order", settings.velocity.collision_order},
        {"adapt.order.min", settings.has_elements() ? 3 : settings.order.min}}) {
    if (order < 3) findings.add(key, "a gas with internal degrees needs at least 3; raise it");
  }
}

}  // namespace

// Room temperatures, in a domain of centimetres or less or beside a pressure.
void hint_at_si(Settings& settings, const Findings& findings) {
  if (settings.gas.is_si || !findings.sound("")) return;
  const Formulary formulary(settings.definitions);
  const Grid& grid = settings.grid;
  const auto look = [&](const std::string& key, const std::string& temperature,
                        const Amount& amount) {
    if (temperature.empty()) return false;
    const double value = formulary.compile(temperature)({});
    const bool small = !grid.homogeneous() && std::ranges::min(grid.lengths()) <= 0.05;
    if (!(value >= 50 && value <= 5000 && (small || !amount.pressure.empty()))) return false;
    settings.warnings.push_back(settings.message(
        key, fmt::format("{:.6g} looks like kelvin, but this deck has no units: the gas constant "
                         "is 1. For SI units give gas.species, or gas.molecular_mass",
                         value)));
    return true;
  };
  for (std::size_t i = 0; i < settings.surfaces.size(); ++i) {
    const SurfaceSettings& surface = settings.surfaces[i];
    if (surface.given &&
        look(settings.surface_key(i, "temperature"), surface.temperature, surface.amount))
      return;
  }
  for (std::size_t i = 0; i < settings.initial.size(); ++i) {
    const Component& component = settings.initial[i];
    if (look(component_key(i, "temperature"), component.temperature[0], component.amount)) return;
  }
}

// The vapour pressure is by Clausius and Clapeyron, and is held against the deck's highest
// pressure.
void hint_at_celsius(Settings& settings, const Findings& findings) {
  if (!findings.sound("")) return;
  // A component of a mixture may well freeze out on a cold wall.
  const Species* last_to_freeze = nullptr;
  for (const SpeciesSettings& component : settings.gas.components) {
    const Species* const own = find_species(component.species.value_or(""));
    if (own == nullptr) return;
    if (last_to_freeze == nullptr || own->triple_temperature < last_to_freeze->triple_temperature)
      last_to_freeze = own;
  }
  const Species& species = *last_to_freeze;
  const Formulary formulary(settings.definitions);
  const Vector3 middle = settings.grid.position(settings.grid.size() / 2);
  const auto look = [&](const std::string& key, const std::string& text, double pressure) {
    if (text.empty()) return false;
    const double kelvin = formulary.compile(text)(middle);
    if (!settings.places.contains(key) || !(kelvin > 0 && kelvin < species.triple_temperature))
      return false;
    const double vapour =
        species.triple_pressure *
        std::exp(species.sublimation * (1 / species.triple_temperature - 1 / kelvin));
    if (vapour > pressure) return false;
    settings.warnings.push_back(settings.message(
        key, fmt::format("{} would freeze at {:.6g} K. Temperatures are in kelvin: if this is "
                         "Celsius, give {:.6g}",
                         species.name, kelvin, kelvin + 273.15)));
    return true;
  };
  double pressure = 0;
  const auto note_pressure = [&](const Amount& amount, const std::string& temperature) {
    if (amount.text().empty()) return;
    const double theta = settings.gas.gas_constant() * formulary.compile(temperature)(middle);
    pressure =
        std::fmax(pressure, theta * amount.density_of(formulary.compile(amount.text())(middle),
                                                      theta, settings.gas, {1}));
  };
  for (const SurfaceSettings& surface : settings.surfaces)
    note_pressure(surface.amount, surface.temperature);
  for (const Component& part : settings.initial) note_pressure(part.amount, part.temperature[0]);
  if (pressure == 0) pressure = 1;
  for (std::size_t i = 0; i < settings.surfaces.size(); ++i) {
    if (look(settings.surface_key(i, "temperature"), settings.surfaces[i].temperature, pressure))
      return;
  }
  for (std::size_t i = 0; i < settings.initial.size(); ++i) {
    if (look(component_key(i, "temperature"), settings.initial[i].temperature[0], pressure)) return;
  }
}

std::string SpeciesName::read(const Value& value, const Formulary& /*formulary*/) {
  if (const Species* const species = find_species(value.text)) return species->name;
  return species_names()[types::choose(value, species_names())];
}

std::string SpeciesName::allowed() {
  return types::list_choices(species_names()) + ", or its formula";
}

std::string full_species_name(const std::string& text) {
  const Species* const species = find_species(text);
  return species != nullptr ? species->name : text;
}

bool is_constant_of_species(const std::string& leaf) {
  constexpr std::array constants{
      "molecular_mass",   "viscosity",        "diameter",     "omega",  "alpha",
      "internal_degrees", "collision_number", "conductivity", "prandtl"};
  return std::ranges::count(constants, leaf) > 0;
}

namespace {

bool complete_species(Value* const gas) {
  if (gas == nullptr || gas->kind != Value::Kind::table) return false;
  if (gas->find("species") == nullptr || types::is_word(*gas->find("species"), "none"))
    return gas->find("molecular_mass") != nullptr;
  const Value named = *gas->find("species");
  // A name that is refused gets some constants too, so that it is the only error.
  const Species& species =
      find_species(named.text) != nullptr ? *find_species(named.text) : all_species[0];
  const auto supply = [&](const char* name, double number, const char* text = "") {
    if (gas->find(name) != nullptr) return;
    const auto kind = *text == '\0' ? Value::Kind::number : Value::Kind::text;
    gas->items.push_back({kind, name, named.line, default_precedence, number, false, text, {}});
  };
  std::erase_if(gas->items, [&](const Value& entry) {
    return entry.precedence < named.precedence && is_constant_of_species(entry.name);
  });
  supply("model", 0, "vss");
  supply("molecular_mass", species.mass);
  supply("viscosity", species.viscosity);
  supply("omega", species.omega);
  supply("alpha", species.alpha);
  const MolecularSpecies* const molecule = molecule_of(species);
  if (molecule == nullptr) return true;
  // As a ratio, the conductivity follows the deck's own viscosity and temperature.
  if (gas->find("internal_degrees") == nullptr)
    supply("prandtl", (5 + molecule->internal_degrees) / 2 * boltzmann_constant / species.mass *
                          species.viscosity / molecule->conductivity);
  supply("internal_degrees", molecule->internal_degrees);
  supply("collision_number", molecule->collision_number);
  return true;
}

void take_table_values(const GivenKeys& given, GasSettings& all, int s) {
  SpeciesSettings& gas = all.components[s];
  const auto is_supplied = [&](const char* leaf) {
    const auto found = given.find(all.key(s, leaf));
    return found != given.end() && found->second == default_precedence;
  };
  const Species* const species = find_species(gas.species.value_or(""));
  if (species == nullptr) return;
  if (is_supplied("viscosity"))
    gas.viscosity *= std::pow(gas.reference_temperature / table_temperature, species->omega);
  if (is_supplied("internal_degrees")) gas.limits = molecule_of(*species)->limits;
  if (!is_supplied("prandtl") || gas.conductivity > 0)
    std::tie(gas.limits.coldest, gas.limits.hottest) = std::pair(0, HUGE_VAL);
}

}  // namespace

bool complete_si_gas(Value& document) {
  Value* const gas = document.find("gas");
  Value* const components = gas != nullptr ? gas->find("component") : nullptr;
  if (components == nullptr) return complete_species(gas);
  bool is_si = false;
  for (Value& component : components->items) is_si = complete_species(&component) || is_si;
  return is_si;
}

void reconcile_units(const GivenKeys& given, Settings& settings, Findings& findings) {
  GasSettings& gas = settings.gas;
  if (gas.is_molecular()) check_molecular_orders(given, settings, findings);
  if (!gas.is_si && !gas.is_mixture()) return;
  for (int s = 0; s < gas.count(); ++s) take_table_values(given, gas, s);
  for (std::size_t i = 0; i < settings.initial.size(); ++i) {
    if (settings.initial[i].kind == ComponentKind::bkw)
      findings.add(component_key(i, "kind"), gas.is_mixture()
                                                 ? "the BKW solution is of one gas; use Maxwellians"
                                                 : "the BKW solution has no units; use a deck "
                                                   "without gas.species or gas.molecular_mass");
  }
}

}  // namespace rarefy
