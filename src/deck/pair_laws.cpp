#include "deck/pair_laws.hpp"

#include <numbers>

#include "collision/linearised.hpp"
#include "deck/species.hpp"

namespace rarefy {
namespace {

// Soft spheres fitted to measured diffusion; docs/mixtures.md has their errors.
struct Fit {
  std::string_view light, heavy;
  double diameter, omega, alpha;
};
constexpr double fit_temperature = 273;
constexpr std::array<Fit, 3> fits{{{"helium", "argon", 2.992e-10, 0.676, 1.33},
                                   {"helium", "xenon", 3.530e-10, 0.721, 1.35},
                                   {"neon", "argon", 3.331e-10, 0.729, 1.355}}};

const Fit* fit_for(const GasSettings& gas, int s, int r) {
  const std::string one = gas.components[s].species.value_or("");
  const std::string other = gas.components[r].species.value_or("");
  for (const Fit& fit : fits) {
    if ((fit.light == one && fit.heavy == other) || (fit.light == other && fit.heavy == one))
      return &fit;
  }
  return nullptr;
}

PairSettings given_for(const GasSettings& gas, int s, int r) {
  for (const PairSettings& pair : gas.pairs) {
    if (Mixture::index_of_pair(component_named(gas, pair.between[0]),
                               component_named(gas, pair.between[1])) ==
        Mixture::index_of_pair(s, r))
      return pair;
  }
  return {};
}

bool is_power_law(const SpeciesSettings& gas) {
  return gas.model == GasModel::ipl || gas.model == GasModel::maxwell;
}
double omega_of(const Gas& law) { return 1 - law.gamma() / 2; }

// Two power laws have the one of their mean omega, unless the deck says otherwise.
bool has_power_law(const GasSettings& gas, int s, int r) {
  const PairSettings given = given_for(gas, s, r);
  return is_power_law(gas.components[s]) && is_power_law(gas.components[r]) && !given.omega &&
         !given.alpha && fit_for(gas, s, r) == nullptr;
}

Gas law_of(const GasSettings& gas, int s, int r) {
  const SpeciesSettings& one = gas.components[s];
  const SpeciesSettings& other = gas.components[r];
  const Gas own = one.scattering().value();
  if (s == r) return own;
  const double omega = (omega_of(own) + omega_of(other.scattering().value())) / 2;
  if (has_power_law(gas, s, r))
    return omega == omega_of(own) ? own : Gas::inverse_power_law((3 + 2 * omega) / (2 * omega - 1));
  const auto alpha_of = [](const SpeciesSettings& species) {
    return species.model == GasModel::vss ? species.alpha : 1;
  };
  const PairSettings given = given_for(gas, s, r);
  const Fit* const fit = fit_for(gas, s, r);
  return Gas::soft_sphere(
      given.omega.value_or(fit != nullptr ? fit->omega : omega),
      given.alpha.value_or(fit != nullptr ? fit->alpha : (alpha_of(one) + alpha_of(other)) / 2));
}

// For a diameter of 1 at the first species' R T = theta. A soft sphere's cross-section is
// pi d^2 (k T / E)^(omega - 1/2) / Gamma(5/2 - omega). A power law has the diameter of the hard
// sphere of its viscosity.
double unit_strength(const GasSettings& gas, int s, int r, const Gas& law, double theta) {
  const double reduced = gas.mass(s) * gas.mass(r) / (gas.mass(s) + gas.mass(r));
  const double omega = omega_of(law);
  return std::pow(2 * theta / reduced, omega - 0.5) / std::tgamma(2.5 - omega) *
         std::pow(2 * reduced, omega - 1) *
         (has_power_law(gas, s, r) ? -0.5 / law.angular_moment(2) : 1) /
         (gas.is_si ? gas.first().molecular_mass : 1);
}

void set_strengths(const GasSettings& gas, MixtureTables& tables) {
  const double theta = gas.is_si ? gas.gas_constant() * gas.pair_temperature : 1;
  std::vector<Mixture::Pair>& pairs = tables.mixture.pairs;
  std::vector<double> diameters;
  for (int s = 0; s < gas.count(); ++s) {
    const Gas& law = tables.mixture.pair(s, s).gas;
    diameters.push_back(!gas.is_si ? gas.components[s].relative_diameter
                                   : std::sqrt(std::pow(gas.mass(s), omega_of(law)) /
                                               si_knudsen(gas.components[s], tables.of(s, s)) /
                                               unit_strength(gas, s, s, law, theta)));
  }
  for (int r = 0; r < gas.count(); ++r) {
    for (int s = 0; s <= r; ++s) {
      Mixture::Pair& pair = pairs[Mixture::index_of_pair(s, r)];
      double diameter = (diameters[s] + diameters[r]) / 2;
      if (const Fit* const fit = fit_for(gas, s, r))
        diameter = fit->diameter *
                   std::pow(fit_temperature / gas.pair_temperature, (omega_of(pair.gas) - 0.5) / 2);
      pair.strength = std::pow(given_for(gas, s, r).diameter.value_or(diameter), 2) *
                      unit_strength(gas, s, r, pair.gas, theta);
    }
  }
  const double first = pairs[0].strength;
  for (Mixture::Pair& pair : pairs) pair.strength /= first;
}

}  // namespace

int component_named(const GasSettings& gas, const std::string& name) {
  for (const std::string& spelling : {name, full_species_name(name)}) {
    const auto found = std::ranges::find(gas.components, spelling, &SpeciesSettings::name);
    if (found != gas.components.end()) return static_cast<int>(found - gas.components.begin());
  }
  return -1;
}

bool has_mean_diameter(const GasSettings& gas, int s, int r) {
  return !given_for(gas, s, r).diameter && fit_for(gas, s, r) == nullptr;
}

std::shared_ptr<MixtureTables> tables_of(const GasSettings& gas, int order,
                                         const WorkShare& share) {
  Mixture mixture{gas.composition(), {}, {}};
  for (int r = 0; r < gas.count(); ++r) {
    mixture.molecules.push_back(
        {gas.components[r].internal_degrees, gas.components[r].collision_number});
    for (int s = 0; s <= r; ++s) mixture.pairs.push_back({law_of(gas, s, r)});
  }
  auto tables = std::make_shared<MixtureTables>(std::move(mixture), order, share);
  if (gas.is_mixture()) set_strengths(gas, *tables);
  return tables;
}

// The viscosity is knudsen mu (R T)^omega, with mu the operator's own. A DSMC diameter fixes the
// cross-section, and so the first approximation to the viscosity, which is that of order 2.
double si_knudsen(const SpeciesSettings& gas, const CollisionTables& tables) {
  const double omega = 1 - tables.gamma() / 2;
  const double theta = boltzmann_constant / gas.molecular_mass * gas.reference_temperature;
  double viscosity = gas.viscosity;
  if (gas.diameter > 0) {
    const double alpha = gas.model == GasModel::vss ? gas.alpha : 1;
    viscosity = 5 * (alpha + 1) * (alpha + 2) * gas.molecular_mass *
                std::sqrt(theta / std::numbers::pi) /
                (4 * alpha * (5 - 2 * omega) * (7 - 2 * omega) * gas.diameter * gas.diameter);
  }
  return viscosity / std::pow(theta, omega) /
         LinearisedOperator(tables, gas.diameter > 0 ? 2 : tables.order()).viscosity();
}

}  // namespace rarefy
