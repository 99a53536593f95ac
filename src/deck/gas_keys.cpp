// The keys of [gas].
#include <fmt/format.h>

#include "deck/key_list.hpp"
#include "deck/species.hpp"

namespace rarefy {
namespace {

constexpr types::Real any_omega{0.5, 1.5, false, true};
constexpr types::Real any_alpha{0, 10, true};
constexpr types::Real molecular_diameter{1e-12, 1e-7};
constexpr types::Real diameter_without_units{1e-3, 1e3};
constexpr types::Real any_temperature{0, 1e6, true};

// Declares the keys of one gas, alone or as a component. All are fixed for a resumed run.
class SpeciesKeys {
 public:
  SpeciesKeys(KeyList& keys, Settings& settings, int s)
      : keys_(keys), settings_(settings), gas_(settings.gas.components[s]), s_(s) {}

  void add_identity() {
    add("name", gas_.name, types::Name{},
        "Of a component, in the results; by default its `species`. It has the keys of one gas too, "
        "and takes those that it lacks from `[gas]`")
        .required();
    if (settings_.gas.is_si) return;
    add("mass", gas_.relative_mass, types::Real{1e-6, 1e6},
        "Without units. Only its ratio to the first component's counts");
    add("diameter", gas_.relative_diameter, diameter_without_units,
        "The same, at temperature 1; in SI, as `gas.diameter`");
  }

  void add_scattering() {
    const auto model_is = [&gas = gas_](GasModel one, GasModel other) {
      return [&gas, one, other] { return gas.model == one || gas.model == other; };
    };
    add("model", gas_.model,
        types::Choice<GasModel>{{"ipl", "maxwell", "hard-sphere", "vhs", "vss", "none"}},
        "Scattering law; `none` is free flight");
    add("eta", gas_.eta, types::Real{3, 1e6, true}, "For `ipl`: the force falls as r^-eta")
        .only_if(name("model"), model_is(GasModel::ipl, GasModel::ipl));
    add("omega", gas_.omega, any_omega, "For `vhs` and `vss`: viscosity grows as temperature^omega")
        .only_if(name("model"), model_is(GasModel::vhs, GasModel::vss))
        .required();
    add("alpha", gas_.alpha, any_alpha, "For `vss`: the scattering exponent")
        .only_if(name("model"), model_is(GasModel::vss, GasModel::vss))
        .required();
  }

  void add_si() {
    add("species", gas_.species, types::OrWord<SpeciesName>{{}, "none"},
        "Makes the deck SI, and gives its mass, viscosity, scattering and internal energy. A list "
        "of names is a mixture");
    keys_.all_only(in_si(settings_), [&] {
      add("molecular_mass", gas_.molecular_mass, types::Real{1e-28, 1e-22},
          "In SI, kg. It too makes the deck SI")
          .in("kg")
          .required();
      add("viscosity", gas_.viscosity, types::Real{1e-9, 1},
          "In SI, Pa s, at the reference temperature")
          .in("Pa s")
          .only(collides())
          .only({name("diameter"), "beside " + name("diameter"),
                 [&gas = gas_] { return gas.diameter == 0; }})
          .required();
      if (settings_.gas.is_si || !settings_.gas.is_mixture()) {
        add("diameter", gas_.diameter, molecular_diameter,
            "In SI, m: that of DSMC codes, at the reference temperature")
            .in("m")
            .only(collides())
            .only_if("gas", [&gas = gas_] { return gas.diameter > 0; })
            .instead_of(name("viscosity"));
      }
      add("reference_temperature", gas_.reference_temperature, any_temperature, "In SI, K").in("K");
    });
  }

  void add_molecule() {
    add("internal_degrees", gas_.internal_degrees, types::Real{0, 100},
        "d, the degrees of freedom of rotation, and of any vibration that keeps up with it");
    const Key::Condition is_molecular{name("internal_degrees"),
                                      "in a monatomic gas, without " + name("internal_degrees"),
                                      [&gas = gas_] { return gas.internal_degrees > 0; }};
    keys_.all_only(is_molecular, [&] {
      keys_.all_only(collides(), [&] {
        add("collision_number", gas_.collision_number, types::Real{1, 1e15},
            "Z: the internal temperature tends to the mean one at the rate p / (Z mu)")
            .required();
        add("prandtl", gas_.prandtl, types::OrWord<types::Real>{{0, 100, true}, "auto"},
            "Of a gas with internal degrees; `auto` is that of a Schmidt number of 0.78")
            .only({name("conductivity"), "beside " + name("conductivity"),
                   [&gas = gas_] { return gas.conductivity == 0; }});
        add("conductivity", gas_.conductivity, types::Real{1e-6, 1e3},
            "In SI, W/(m K), at the reference temperature")
            .in("W/(m K)")
            .only(in_si(settings_))
            .only_if("gas", [&gas = gas_] { return gas.conductivity > 0; })
            .instead_of(name("prandtl"));
      });
    });
  }

 private:
  [[nodiscard]] std::string name(const char* leaf) const { return settings_.gas.key(s_, leaf); }
  [[nodiscard]] Key::Condition collides() const {
    return {name("model"), "", [&gas = gas_] { return gas.model != GasModel::none; }};
  }
  template <class Target, class Type>
  KeyList& add(const char* leaf, Target& target, Type type, const char* help) {
    return keys_.add(name(leaf), target, std::move(type), help).fixed();
  }

  KeyList& keys_;
  const Settings& settings_;
  SpeciesSettings& gas_;
  int s_;
};

void add_pair(KeyList& keys, GasSettings& gas, std::size_t index) {
  using OrAuto = types::OrWord<types::Real>;
  PairSettings& pair = gas.pairs[index];
  const std::string table = fmt::format("gas.pair[{}].", index);
  keys.add(table + "between", pair.between,
           types::List<types::Name>{{}, [](std::size_t n) { return n == 2; }, "2"},
           "The names of two components")
      .required()
      .fixed();
  keys.add(table + "diameter", pair.diameter,
           OrAuto{gas.is_si ? molecular_diameter : diameter_without_units, "auto"},
           "Of their collisions as soft spheres, in the components' unit; in SI, m at "
           "`gas.reference_temperature`. `auto` is fitted, or else the mean")
      .in("m")
      .fixed();
  keys.add(table + "omega", pair.omega, OrAuto{any_omega, "auto"}, "Likewise").fixed();
  keys.add(table + "alpha", pair.alpha, OrAuto{any_alpha, "auto"}, "Likewise").fixed();
}

}  // namespace

void add_gas(KeyList& keys, Settings& settings) {
  GasSettings& gas = settings.gas;
  const Key::Condition plain{"gas", "in an SI deck, where the viscosity and the density decide it",
                             [&gas] { return !gas.is_si; }};
  SpeciesKeys alone(keys, settings, 0);
  if (!gas.is_mixture()) alone.add_scattering();
  keys.add("gas.knudsen", gas.knudsen, types::Expression{"t"},
           "The collision term is divided by this. In a mixture, that of the first component alone")
      .only(plain)
      .fixed();
  keys.add("gas.mean_free_path", gas.mean_free_path, types::Expression{"t"},
           "At density 1 and temperature 1")
      .only(plain)
      .instead_of("gas.knudsen")
      .fixed();
  if (gas.is_mixture()) {
    keys.add("gas.reference_temperature", gas.pair_temperature, any_temperature, "")
        .in("K")
        .only(in_si(settings))
        .fixed();
  } else {
    alone.add_si();
    alone.add_molecule();
  }
  keys.add("gas.acceleration", gas.acceleration,
           types::List<types::Expression>{{"xyzt"}, [](std::size_t n) { return n == 3; }, "3"},
           "The force on unit mass")
      .in("m/s^2")
      .fixed();
  keys.add("gas.kernel", gas.kernel, types::Choice<KernelKind>{{"factored", "dense"}},
           "`dense` is the direct O(N0^9) contraction, for one gas: the same result, far slower");
  for (int s = 0; s < gas.count() && gas.is_mixture(); ++s) {
    SpeciesKeys component(keys, settings, s);
    component.add_identity();
    component.add_scattering();
    component.add_si();
    component.add_molecule();
  }
  for (std::size_t i = 0; i < gas.pairs.size(); ++i) add_pair(keys, gas, i);
}

}  // namespace rarefy
