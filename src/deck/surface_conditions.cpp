#include "deck/surface_conditions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numbers>

#include "mesh/quality.hpp"
#include "support/si_units.hpp"

namespace rarefy {
namespace {

constexpr double stefan_boltzmann = 5.670374419e-8;

// The first guess for a wall that has none: the hottest that the deck names, in the middle of the
// domain.
std::string typical_temperature(const Settings& settings, const Formulary& formulary) {
  double highest = 0;
  const auto look = [&](const std::string& text) {
    if (!text.empty())
      highest = std::fmax(
          highest, formulary.compile(text)(settings.grid.position(settings.grid.size() / 2)));
  };
  for (const SurfaceSettings& surface : settings.surfaces) {
    if (surface.given && surface.kind != SurfaceKind::symmetry && !surface.is_thermal())
      look(surface.temperature);
  }
  for (const Component& part : settings.initial) {
    if (part.kind == ComponentKind::maxwellian && (highest == 0 || !settings.is_steady))
      look(part.temperature[0]);
  }
  for (const SurfaceSettings& surface : settings.surfaces) {
    if (highest == 0) look(surface.ambient_temperature);
  }
  const double usual = settings.gas.is_si ? settings.gas.first().reference_temperature : 1;
  return fmt::format("{}", highest > 0 && std::isfinite(highest) ? highest : usual);
}

// By the first of some keys that has a formula.
struct KeyReader {
  using Choices = std::initializer_list<std::pair<const char*, std::string>>;
  Checked operator()(Choices choices, Checked::Range range) const {
    const auto* const found =
        std::ranges::find_if(choices, [](const auto& one) { return !one.second.empty(); });
    if (found == choices.end())
      return {settings, formulary, settings.surface_key(index), "0", range};
    return {settings, formulary, settings.surface_key(index, found->first), found->second, range};
  }
  const Settings& settings;
  const Formulary& formulary;
  std::size_t index;
};

}  // namespace

SurfaceConditions::SurfaceConditions(const Settings& settings, const Formulary& formulary,
                                     std::size_t index, int species,
                                     std::shared_ptr<const double> area)
    : given_(settings.surfaces[index].of_component(species)),
      gas_(settings.gas),
      species_(species),
      gas_constant_(gas_.gas_constant() / gas_.mass(species)),
      fractions_(settings, formulary, settings.surface_key(index, "fractions"), given_.fractions),
      area_(std::move(area)),
      is_of_mesh_file_(settings.grid_kind == GridKind::mesh || !given_.file.empty()) {
  constexpr double typed_digits = 1e-3;
  if (is_of_mesh_file_ && settings.grid.mesh && given_.velocity != SurfaceSettings().velocity)
    normal_error_ =
        typed_digits + Smoothness(*settings.grid.mesh->mesh, static_cast<int>(index)).normal_error;
  using Range = Checked::Range;
  const KeyReader read{settings, formulary, index};
  const bool is_mirror = given_.kind == SurfaceKind::symmetry;
  temperature =
      read({{"temperature", given_.temperature.empty() ? typical_temperature(settings, formulary)
                                                       : given_.temperature}},
           Range::positive);
  velocity =
      vector_of(settings, formulary, settings.surface_key(index, "velocity"), given_.velocity);
  accommodation = read({{"normal_accommodation", given_.normal_accommodation},
                        {"accommodation", is_mirror ? "0" : given_.accommodation}},
                       Range::share);
  tangential_accommodation =
      read({{"tangential_accommodation", given_.tangential_accommodation}, {"accommodation", "1"}},
           Range::up_to_two);
  amount = read({{given_.amount.leaf(), given_.amount.text()}}, Range::not_negative);
  flow = read({given_.total_flow(), {"mass_flux", given_.mass_flux}}, Range::any);
  sticking = read({{"sticking", given_.sticking}, {"pumping_speed", given_.pumping_speed}},
                  given_.sticking.empty() ? Range::not_negative : Range::share);
  vapour_pressure = read({{"vapour_pressure", given_.vapour_pressure}}, Range::not_negative);
  heating = read({{"heat_flux", given_.heat_flux}, {"power", given_.power}}, Range::any);
  emissivity = read({{"emissivity", given_.emissivity}}, Range::share);
  ambient_temperature =
      read({{"ambient_temperature", given_.ambient_temperature}}, Range::not_negative);
  const bool others_pass =
      given_.lists.contains("mass_flux") && settings.surfaces[index].mass_flux != "0";
  may_pass_ = (others_pass || !flow.formula.is(0)) && !given_.scatters_by_cercignani_lampis();
}

double SurfaceConditions::inflow(const Vector3& at, const Vector3& normal, double time,
                                 double theta, const EachSpecies<double>& fractions) const {
  const double value = flow(at, time);
  const double by_number = fractions[species_];
  const double by_mass = by_number * gas_.mass(species_) / gas_.mean_mass(fractions);
  if (!given_.mass_flow.empty()) return by_mass * value / *area_;
  if (!given_.throughput.empty()) return by_number * value / (theta * *area_);
  if (!given_.sccm.empty())
    return by_number * value * throughput_of_sccm / (gas_constant_ * standard_temperature * *area_);
  return (given_.lists.contains("mass_flux") ? 1 : by_mass) *
         (is_of_mesh_file_ ? value : value * dot(normal, {1, 1, 1}));
}

double SurfaceConditions::stuck_share(const Vector3& at, double time, double theta) const {
  const double value = sticking(at, time);
  if (given_.pumping_speed.empty()) return value;
  const double fastest = *area_ * std::sqrt(theta / (2 * std::numbers::pi));
  if (value <= fastest * (1 + 1e-12)) return std::min(1.0, value / fastest);
  sticking.refuse(
      at, time, value,
      fmt::format("a surface of this area and temperature pumps at most {:.6g}{}{}, when all that "
                  "arrives sticks; give less, or a larger surface",
                  fastest, gas_.is_si ? " m^3/s" : "",
                  gas_.is_mixture() ? " of " + gas_.components[species_].name : ""));
}

Conditions SurfaceConditions::operator()(const Vector3& at, const Vector3& normal,
                                         double time) const {
  const EachSpecies<double> fractions = fractions_(at, time);
  const double share = fractions[species_];
  Conditions now{gas_constant_ * temperature(at, time),
                 {velocity[0](at, time), velocity[1](at, time), velocity[2](at, time)},
                 accommodation(at, time)};
  now.inflow = inflow(at, normal, time, now.temperature, fractions);
  const double mass = gas_.mass(species_);
  if (given_.kind == SurfaceKind::open)
    now.density =
        share * mass / gas_.mean_mass(fractions) *
        given_.amount.density_of(amount(at, time), mass * now.temperature, gas_, fractions);
  // An outlet has the whole pressure for each species, and JointWalls shares it out.
  if (given_.kind == SurfaceKind::pressure)
    now.pressure = (given_.fractions.empty() ? 1 : share) * amount(at, time);
  if (given_.kind != SurfaceKind::wall) return now;

  now.tangential_accommodation = tangential_accommodation(at, time);
  now.sticking = stuck_share(at, time, now.temperature);
  now.pressure = now.sticking * (given_.lists.contains("vapour_pressure") ? 1 : share) *
                 vapour_pressure(at, time);
  if (species_ == 0) {  // which stands for all in the wall's balance of heat
    now.heat_flux = heating(at, time) / (given_.power.empty() ? 1 : *area_);
    now.radiance = emissivity(at, time) * stefan_boltzmann / std::pow(gas_constant_, 4);
    now.ambient_temperature = gas_constant_ * ambient_temperature(at, time);
  }

  if (!may_pass_ && std::abs(dot(now.velocity, normal)) <= normal_error_ * length_of(now.velocity))
    now.velocity = shifted(now.velocity, -dot(now.velocity, normal), normal);
  if (!may_pass_ && std::abs(dot(now.velocity, normal)) > 1e-13 * std::sqrt(now.temperature)) {
    const auto axis =
        std::ranges::max_element(normal, {}, [](double n) { return n * n; }) - normal.begin();
    const std::string along = std::abs(normal[axis]) == 1
                                  ? std::string(1, "xyz"[axis])
                                  : fmt::format("({:.4g})", fmt::join(normal, ", "));
    velocity[axis].refuse(
        at, time, now.velocity[axis],
        fmt::format("a wall cannot move along its normal, here {}. Make that component 0, "
                    "or give a diffuse wall a mass_flux, or use kind = \"open\"",
                    along));
  }
  if (now.heat_flux != 0 && given_.power.empty() && now.accommodation == 0 && now.radiance == 0 &&
      !given_.lists.contains("accommodation") && !given_.scatters_by_cercignani_lampis())
    heating.refuse(at, time, now.heat_flux,
                   "a wall with no accommodation cannot pass heat to the gas; give it some");
  return now;
}

}  // namespace rarefy
