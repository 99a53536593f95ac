#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "adapt/order_rule.hpp"
#include "adapt/scale_rule.hpp"
#include "collision/kernel.hpp"
#include "deck/input.hpp"
#include "grid/grid.hpp"
#include "solver/problem.hpp"

namespace rarefy {

// What a deck says. The initial values are the defaults; keys.cpp declares the keys behind them.
// A formula is kept as its text.

constexpr double boltzmann_constant = 1.380649e-23;

enum class GasModel { ipl, maxwell, hard_sphere, vhs, vss, none };

struct SpeciesLimits {
  // In kelvin, of the viscosity and the conductivity:
  double coldest = 0;
  double hottest = HUGE_VAL;
  double vibrates_from = HUGE_VAL;  ///< where vibration is a twentieth of the heat capacity
  bool counts_vibration = false;    ///< among the internal degrees, as if it never lagged
};

/// One gas, alone or as a component of a mixture.
struct SpeciesSettings {
  GasModel model = GasModel::ipl;
  double eta = 10;
  double omega = 0.5;
  double alpha = 1;
  double internal_degrees = 0;
  double collision_number = 1;
  std::optional<double> prandtl;  ///< none: as HeatFluxRates has it

  // In an SI deck:
  std::optional<std::string> species;
  double molecular_mass = 0;
  double viscosity = 0;
  double diameter = 0;  ///< if it is given instead
  double reference_temperature = 273;
  double conductivity = 0;  ///< if it is given instead of the Prandtl number
  /// Of what the deck takes from its species.
  SpeciesLimits limits;

  // In a mixture:
  std::string name;
  double relative_mass = 1;  ///< without units, as is the next
  double relative_diameter = 1;

  /// None for free flight.
  [[nodiscard]] std::optional<Gas> scattering() const;
};

/// What is left out is fitted, or else the mean.
struct PairSettings {
  std::vector<std::string> between;
  std::optional<double> diameter;
  std::optional<double> omega;
  std::optional<double> alpha;
};

struct GasSettings {
  std::vector<SpeciesSettings> components{SpeciesSettings{}};
  std::vector<PairSettings> pairs;
  double pair_temperature = 273;  ///< at which those have their diameters, in SI
  bool is_si = false;
  std::string knudsen = "1";
  std::string mean_free_path;  ///< if it is given instead
  std::vector<std::string> acceleration{"0", "0", "0"};
  KernelKind kernel = KernelKind::factored;

  [[nodiscard]] int count() const { return static_cast<int>(components.size()); }
  [[nodiscard]] bool is_mixture() const { return count() > 1; }
  [[nodiscard]] bool is_molecular() const {
    return std::ranges::any_of(components,
                               [](const SpeciesSettings& one) { return one.internal_degrees > 0; });
  }
  [[nodiscard]] bool collides() const { return first().model != GasModel::none; }
  /// Units and Knudsen numbers go by this one.
  [[nodiscard]] const SpeciesSettings& first() const { return components[0]; }
  /// Over the first one's.
  [[nodiscard]] double mass(int s) const;
  [[nodiscard]] Composition composition() const;
  /// "gas" or "gas.component[1]", and then the leaf.
  [[nodiscard]] std::string key(int s, const std::string& leaf) const;

  /// The solvers work in the deck's own units, but for the temperature: theirs is R T.
  [[nodiscard]] double gas_constant() const {
    return is_si ? boltzmann_constant / first().molecular_mass : 1;
  }
  /// The mean of mass() at these mole fractions.
  [[nodiscard]] double mean_mass(const EachSpecies<double>& fractions) const;
};

/// How much gas there is, by one of three keys.
struct Amount {
  std::string density;
  std::string pressure;
  std::string number_density;

  /// The key that is given, and its formula.
  [[nodiscard]] const char* leaf() const {
    return !pressure.empty() ? "pressure"
                             : (!number_density.empty() ? "number_density" : "density");
  }
  [[nodiscard]] const std::string& text() const {
    return !pressure.empty() ? pressure : (!number_density.empty() ? number_density : density);
  }
  /// From that formula's value to the density of all the gas, where the first species' R T is
  /// `theta`.
  [[nodiscard]] double density_of(double value, double theta, const GasSettings& gas,
                                  const EachSpecies<double>& fractions) const;
};

struct VelocitySettings {
  int order = 8;
  int collision_order = 15;
  // Only in a steady deck. `order` is then the first, and `collision_order` the last.
  bool order_is_auto = true;
  bool collision_order_is_auto = true;
  std::optional<double> scale;    ///< none: automatic
  std::optional<Vector3> center;  ///< none: automatic
  bool symmetries = true;
  std::optional<int> directions;  ///< none: automatic
  int beam_directions = 0;        ///< see BoundedState
};

struct ElementSettings {
  std::vector<int> counts;
  std::optional<std::vector<double>> stretch;  ///< none: automatic
  std::vector<std::vector<double>> edges;      ///< instead of those two
  int degree = 2;
  bool fits_jumps = true;
};

struct MeshSettings {
  std::string file;
  double unit = 1;
  std::map<std::string, double> parameters;
  double refinement = 1;
};

struct SurfaceSettings {
  bool given = false;
  SurfaceKind kind = SurfaceKind::wall;
  std::string temperature = "1";
  std::vector<std::string> velocity{"0", "0", "0"};
  std::string accommodation = "1";
  std::string mass_flux = "0";
  Amount amount;  ///< of an open face, or the pressure that one holds
  // These are empty unless they are given, and so is the temperature of a thermal wall.
  std::string mass_flow, throughput, sccm;
  std::string sticking, pumping_speed, vapour_pressure;
  std::string heat_flux, power, emissivity, ambient_temperature;
  std::string normal_accommodation, tangential_accommodation;
  std::vector<std::string> fractions;
  /// The keys that have a list, of one formula for each component. Their members above hold one of
  /// those, which is "0" only if all are.
  std::map<std::string, std::vector<std::string>> lists;

  std::string name;  ///< of a solid, or of a mesh's group
  // Of a solid:
  std::vector<double> from;
  std::vector<double> to;
  std::string file;  ///< instead of those two
  double unit = 1;
  Vector3 offset{};

  /// The key of a total flow, and its formula; null and empty if there is none.
  [[nodiscard]] std::pair<const char*, std::string> total_flow() const;
  [[nodiscard]] bool is_thermal() const { return !heat_flux.empty() || !power.empty(); }
  [[nodiscard]] bool scatters_by_cercignani_lampis() const {
    return !normal_accommodation.empty() || !tangential_accommodation.empty();
  }

  /// Calls visit(key, formula) with those that may be left out.
  template <class Self, class Visit>
  static void for_each_optional(Self& self, const Visit& visit) {
    visit("mass_flow", self.mass_flow);
    visit("throughput", self.throughput);
    visit("sccm", self.sccm);
    visit("sticking", self.sticking);
    visit("pumping_speed", self.pumping_speed);
    visit("vapour_pressure", self.vapour_pressure);
    visit("heat_flux", self.heat_flux);
    visit("power", self.power);
    visit("emissivity", self.emissivity);
    visit("ambient_temperature", self.ambient_temperature);
    visit("normal_accommodation", self.normal_accommodation);
    visit("tangential_accommodation", self.tangential_accommodation);
  }
  /// With a component's own entries of the lists.
  [[nodiscard]] SurfaceSettings of_component(int s) const;
  /// Whether it says how much of the whole gas there is or flows, and so must say of what.
  [[nodiscard]] bool gives_amount() const;
  /// Those that its kind has.
  [[nodiscard]] std::vector<std::string> formulas() const;
};

/// Which of the keys that say what kind of grid it is a deck has.
enum class GridKind { none, points, elements, edges, mesh };

enum class ComponentKind { maxwellian, bkw, file };

struct Component {
  ComponentKind kind = ComponentKind::maxwellian;
  Amount amount;
  std::vector<std::string> fractions;
  std::vector<std::string> velocity{"0", "0", "0"};
  std::vector<std::string> temperature{"1"};  ///< one, or one for each velocity axis
  std::string internal_temperature;           ///< empty: the mean of those
  std::string file;
  bool distribution = false;
  double factor = 1;
};

struct OutputSettings {
  std::optional<double> interval;
  std::vector<double> times;  ///< ascending
  bool coefficients = false;
};

/// What is left out is found from the surfaces.
struct ResultSettings {
  std::vector<std::string> between;
  std::vector<std::string> body;
  std::optional<double> area;
  std::optional<int> copies;
};

struct ProbeSettings {
  std::string name;
  std::vector<double> at;
  std::vector<double> from;  ///< instead of that, with the next two
  std::vector<double> to;
  int points = 101;

  [[nodiscard]] bool is_line() const { return !from.empty(); }
  [[nodiscard]] std::vector<Vector3> positions() const;
};

struct CheckpointSettings {
  double minutes = 30;
  std::optional<int> steps;
};

using Definitions = std::map<std::string, std::string>;

struct Settings {
  GasSettings gas;
  GridKind grid_kind = GridKind::none;
  Grid grid;
  ElementSettings elements;
  MeshSettings mesh;
  bool is_axisymmetric = false;
  /// The tables of [boundary], and then the solids. A box has all its faces, and a mesh those that
  /// are given.
  std::vector<SurfaceSettings> surfaces{Surface::faces};
  std::size_t boundaries = Surface::faces;
  VelocitySettings velocity;
  ScaleOptions scale;
  OrderOptions order;
  TimeOptions time;
  bool is_steady = false;
  SteadyOptions steady;
  std::optional<double> steady_accuracy = 0.01;
  std::optional<double> time_accuracy = 0.02;
  Definitions definitions;
  std::vector<Component> initial;
  std::optional<std::string> guess;
  ResultSettings results;
  std::vector<ProbeSettings> probes;
  OutputSettings output;
  CheckpointSettings checkpoint;

  std::string source;                         ///< the deck's name
  std::map<std::string, std::string> places;  ///< where each given key stands, as "file:line"
  std::vector<std::string> warnings;
  std::shared_ptr<const DeckInput> input;  ///< what these were read from, in a Deck
  std::string override_comments;           ///< for the resolved deck; see OverrideHistory
  int resumed_order = 0;                   ///< of the checkpoint that the run goes on from, if any

  /// Line 0 is an override.
  [[nodiscard]] std::string place_of_line(int line) const;
  /// "file:line: key: text"
  [[nodiscard]] std::string message(const std::string& key, const std::string& text) const;

  /// Does nothing if it is empty.
  void warn(std::string warning) {
    if (!warning.empty()) warnings.push_back(std::move(warning));
  }

  [[nodiscard]] bool has_elements() const {
    return grid_kind == GridKind::elements || grid_kind == GridKind::edges ||
           grid_kind == GridKind::mesh;
  }
  [[nodiscard]] bool has_cad_solids() const {
    return std::ranges::any_of(surfaces,
                               [](const SurfaceSettings& one) { return !one.file.empty(); });
  }
  /// Whether its elements come of other files than the deck.
  [[nodiscard]] bool has_mesh_files() const {
    return grid_kind == GridKind::mesh || has_cad_solids();
  }
  [[nodiscard]] bool has_simplices() const { return has_mesh_files() || is_axisymmetric; }
  /// The key that says what kind of grid it is.
  [[nodiscard]] const char* grid_key() const {
    return std::array{"space.points", "space.points", "space.elements", "space.edges",
                      "space.mesh"}[static_cast<int>(grid_kind)];
  }

  [[nodiscard]] std::string surface_name(std::size_t surface) const;
  /// "boundary.y_max.velocity" or "solid[0].velocity"; without a leaf, the table.
  [[nodiscard]] std::string surface_key(std::size_t surface, const std::string& leaf = "") const;

  /// What the error of the order is held against, on elements.
  [[nodiscard]] std::optional<double> accuracy() const {
    return is_steady ? steady_accuracy : time_accuracy;
  }
  [[nodiscard]] bool climbs() const {
    return is_steady && velocity.order_is_auto && steady_accuracy && !order.tolerance;
  }

  /// The highest order that the run must have room for. A climb stops where the memory does.
  [[nodiscard]] int highest_order() const {
    return std::max(order.enabled ? order.max : velocity.order, resumed_order);
  }
  /// Of the tables that the gas's constants come from. A climb builds larger ones as it goes.
  [[nodiscard]] int table_order() const {
    return std::min(velocity.collision_order,
                    velocity.order_is_auto && !order.enabled ? 8 : std::max(3, highest_order()));
  }

  [[nodiscard]] OutputTimes output_times() const {
    return {time.end, output.interval, output.times};
  }
};

/// "x_min" to "z_max"
std::string face_name(int face);
/// A name as one part of a dotted key: in quotes, if TOML needs them.
std::string key_part(const std::string& name);

/// "initial[2].density"
std::string component_key(std::size_t index, const std::string& name);

}  // namespace rarefy
