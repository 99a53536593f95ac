#include "deck/problem.hpp"

#include <fmt/format.h>

#include <numbers>

#include "collision/linearised.hpp"
#include "deck/limits.hpp"
#include "deck/pair_laws.hpp"
#include "rarefy/error.hpp"

namespace rarefy {
namespace {

using Range = Checked::Range;

void add_events(const std::vector<Landmark>& events, Problem& problem) {
  const auto old_end = problem.events.insert(problem.events.end(), events.begin(), events.end());
  std::ranges::inplace_merge(problem.events, old_end, {}, &Landmark::at);
}

void add_surface_signals(Problem& problem) {
  const Region& region = *problem.region;
  for (int i = 0; i < std::ssize(region.surfaces); ++i) {
    const Surface& surface = region.surfaces[i];
    if (!surface.varies) continue;
    add_events(surface.events, problem);
    for (const SurfaceSite& site : region.telling_sites(i)) {
      for (std::size_t k = 0; k < problem.composition.species.size() * Conditions::keys.size();
           ++k) {
        problem.signals.emplace_back([conditions = surface.conditions, site, k](double time) {
          constexpr std::size_t keys = Conditions::keys.size();
          return conditions(site.position, site.normal, time, static_cast<int>(k / keys))
              .values()[k % keys];
        });
      }
    }
  }
}

void add_force(const Settings& settings, const Formulary& formulary, Problem& problem) {
  problem.acceleration = acceleration_of(settings);
  problem.largest_acceleration = largest_acceleration(settings);
  add_events(events_of(settings, {formulary, settings.definitions, settings.gas.acceleration}),
             problem);
  const GridSample sample(settings.grid, 5);
  for (int axis = 0; axis < 3; ++axis) {
    const Formula formula = formulary.compile(settings.gas.acceleration[axis]);
    if (formula.uses('x') || formula.uses('y') || formula.uses('z'))
      problem.acceleration_is_uniform = false;
    if (!formula.uses('t')) continue;
    problem.acceleration_varies = true;
    for (Index i = 0; i < sample.count; ++i)
      problem.signals.emplace_back([formula, at = settings.grid.position(sample.point(i))](
                                       double time) { return formula(at, time); });
  }
}

// Each is fitted to the species alone.
void add_conductivity(const Settings& settings, int s, MixtureTables& tables) {
  const SpeciesSettings& gas = settings.gas.components[s];
  Molecule& molecule = tables.mixture.molecules[s];
  const CollisionTables& own = tables.of(s, s);
  const LinearisedOperator elastic(own, own.order());
  const double gas_constant = settings.gas.gas_constant() / settings.gas.mass(s);
  const double unit =
      !settings.gas.is_si
          ? 1
          : gas_constant * si_knudsen(gas, own) * elastic.viscosity() *
                std::pow(gas_constant * gas.reference_temperature, 1 - own.gamma() / 2);
  const HeatFluxRates usual(molecule, elastic);
  const double least = usual.conductivity_ratio(HeatFluxRates::largest_schmidt);
  const double largest = usual.conductivity_ratio(HeatFluxRates::least_schmidt);
  const bool is_given = gas.conductivity > 0;
  if (!is_given && !gas.prandtl) return;
  const double ratio =
      is_given ? gas.conductivity / unit : molecule.heat_capacity() / gas.prandtl.value();
  molecule.conductivity_ratio = ratio;
  if (ratio >= least && ratio <= largest) return;
  throw InputError(settings.message(
      settings.gas.key(s, is_given ? "conductivity" : "prandtl"),
      fmt::format(
          "with this viscosity, {} internal degrees and a collision number of {}, it must lie "
          "between {:.4g} and {:.4g}, for internal energy to diffuse at a Schmidt number between "
          "{} and {}. "
          "Correct it or gas.internal_degrees, or leave it out",
          gas.internal_degrees, gas.collision_number,
          is_given ? least * unit : molecule.heat_capacity() / largest,
          is_given ? largest * unit : molecule.heat_capacity() / least,
          HeatFluxRates::least_schmidt, HeatFluxRates::largest_schmidt)));
}

void add_collisions(const Settings& settings, const Formulary& formulary, const Communicator& ranks,
                    Problem& problem) {
  const bool by_path = !settings.gas.mean_free_path.empty();
  problem.composition = settings.gas.composition();
  double unit = 1;
  if (settings.gas.collides()) {
    const WorkShare share{ranks.rank(), ranks.size(),
                          [&](std::span<double> part) { ranks.sum(part); }};
    const std::shared_ptr<MixtureTables> tables =
        tables_of(settings.gas, settings.table_order(), share);
    for (int s = 0; s < settings.gas.count(); ++s) {
      if (problem.composition.degrees(s) > 0) add_conductivity(settings, s, *tables);
    }
    problem.tables = tables;
    problem.tables_up_to = [share, largest = problem.tables](int order) mutable {
      if (order > largest->order())
        largest = std::make_shared<MixtureTables>(largest->mixture, order, share);
      return largest;
    };
    if (settings.gas.is_si) unit = 1 / si_knudsen(settings.gas.first(), tables->of(0, 0));
    if (by_path) unit = LinearisedOperator(tables->of(0, 0), tables->order()).mean_free_path();
  }
  const Checked given(settings, formulary, by_path ? "gas.mean_free_path" : "gas.knudsen",
                      by_path ? settings.gas.mean_free_path : settings.gas.knudsen,
                      Range::positive);
  problem.kernel = settings.gas.kernel;
  problem.knudsen = [given, unit](double time) { return given({}, time) / unit; };
  if (!problem.tables || !given.formula.uses('t')) return;
  problem.signals.emplace_back([given](double time) { return 1 / given({}, time); });
  const std::string& text = by_path ? settings.gas.mean_free_path : settings.gas.knudsen;
  add_events(events_of(settings, {formulary, settings.definitions, {text}}), problem);
}

}  // namespace

std::function<Vector3(const Vector3&, double)> acceleration_of(const Settings& settings) {
  const auto parts = vector_of(settings, Formulary(settings.definitions), "gas.acceleration",
                               settings.gas.acceleration);
  if (std::ranges::all_of(parts, [](const Checked& part) { return part.formula.is(0); }))
    return nullptr;
  return [parts](const Vector3& at, double time) {
    return Vector3{parts[0](at, time), parts[1](at, time), parts[2](at, time)};
  };
}

double largest_acceleration(const Settings& settings) {
  const auto acceleration = acceleration_of(settings);
  const GridSample sample(settings.grid, 256);
  double largest = 0;
  for (Index i = 0; acceleration && i < std::max<Index>(4096, sample.count); ++i) {
    const Index point = sample.point(i % sample.count);
    if (settings.grid.is_solid(point)) continue;
    const Vector3 a =
        acceleration(settings.grid.position(point),
                     settings.time.end * std::fmod(static_cast<double>(i) * std::numbers::phi, 1));
    largest = std::max(largest, std::hypot(a[0], a[1], a[2]));
  }
  return largest;
}

Problem problem_of(const Settings& settings, const Communicator& ranks,
                   std::function<double(int)> spare_memory) {
  const Formulary formulary(settings.definitions);
  Problem problem;
  add_collisions(settings, formulary, ranks, problem);
  add_force(settings, formulary, problem);
  if (settings.grid.is_bounded()) {
    problem.region = region_of(settings);
    add_surface_signals(problem);
  }
  problem.first_frame = {settings.velocity.center.value(), settings.velocity.scale.value()};
  problem.scale = settings.scale;
  problem.order = settings.order;
  problem.time = settings.time;
  problem.outputs = settings.output_times();
  if (settings.is_steady) problem.steady = settings.steady;
  problem.has_guess = !settings.initial.empty() || settings.guess;
  problem.spare_memory = std::move(spare_memory);
  if (settings.has_elements()) {
    problem.accuracy = {settings.accuracy(),
                        settings.climbs(),
                        limits::order_on_elements[settings.grid.dimensions - 1],
                        settings.velocity.collision_order,
                        settings.velocity.collision_order_is_auto,
                        settings.velocity.directions.value_or(0)};
  }
  problem.gas_constant = settings.gas.gas_constant();
  return problem;
}

}  // namespace rarefy
