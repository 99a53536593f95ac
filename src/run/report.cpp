#include "run/report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <omp.h>

#include <cstdlib>

#include "collision/linearised.hpp"
#include "collision/linearised_mixture.hpp"
#include "parallel/mpi_session.hpp"
#include "run/method.hpp"
#include "stepping/time_resolution.hpp"
#include "support/si_units.hpp"
#include "support/units.hpp"

namespace rarefy {
std::optional<GasProperties> gas_properties(const Settings& settings, const Problem& problem,
                                            std::vector<double> densities) {
  if (!problem.tables) return std::nullopt;
  const Composition& composition = problem.composition;
  if (!composition.is_mixture()) densities = {1};
  double number = 0;
  for (int s = 0; s < composition.count(); ++s) number += densities[s] / composition.mass(s);
  double mass = 0;
  double degrees = 0;
  for (int s = 0; s < composition.count(); ++s) {
    mass += densities[s] /= number;
    degrees += composition.degrees(s) * densities[s] / composition.mass(s);
  }
  const GasSettings& gas = settings.gas;
  const double theta =
      !gas.is_si ? 1
                 : problem.gas_constant * (gas.is_mixture() ? gas.pair_temperature
                                                            : gas.first().reference_temperature);
  const LinearisedMixture linearised(*problem.tables, problem.tables->order());
  const double knudsen = problem.knudsen(0);
  const double viscosity = knudsen * linearised.viscosity(densities, theta);
  const double conductivity = knudsen * linearised.heat_conductivity(densities, theta);
  const Molecule& first = problem.tables->mixture.molecules[0];
  return GasProperties{
      viscosity,
      problem.gas_constant * conductivity,
      Molecule{degrees}.heat_capacity() / mass * viscosity / conductivity,
      knudsen * linearised.mean_free_path(densities, theta),
      degrees,
      viscosity * first.bulk_viscosity(),
      HeatFluxRates(first, LinearisedOperator(problem.tables->of(0, 0), problem.tables->order()))
          .schmidt()};
}

std::string unit_of(const Settings& settings, const std::string& name) {
  return settings.gas.is_si && si_units().contains(name) ? ' ' + si_units().at(name) : "";
}

std::string describe_problem(const Settings& settings, const State& state) {
  const Method& method = method_of(settings);
  const auto manner = [](bool adaptive) { return adaptive ? "adaptive" : "fixed"; };
  const int order = state.order.order;
  const std::vector<std::string> symmetries = state.symmetry.names();
  const VelocitySettings& velocity = settings.velocity;
  return fmt::format(
      "Grid      {}\n"
      "Velocity  order {} ({}), collision order {}, scale {:.6g}{} ({}), centre ({:.6g}){}{}{}",
      method.describe_grid(settings, order), order,
      settings.climbs() ? "climbing" : manner(settings.order.enabled),
      velocity.collision_order_is_auto ? fmt::format("up to {}", velocity.collision_order)
                                       : std::to_string(velocity.collision_order),
      state.frame.scale, unit_of(settings, "scale"), manner(method.scale_adapts(settings)),
      fmt::join(state.frame.center, ", "), unit_of(settings, "center"),
      symmetries.empty() ? "" : "\nSymmetry  in velocity: ", fmt::join(symmetries, ", "));
}

namespace {

std::string describe_scattering(const Settings& settings, const std::optional<GasProperties>& gas) {
  if (!gas) return "Gas       free flight, with no collisions";
  if (settings.gas.is_si) {
    return fmt::format(
        "Gas       {} of {:.4g} kg: viscosity {:.7g} Pa s, heat conductivity {:.7g} W/(m K),\n"
        "          Prandtl number {:.7g} (at {} K)",
        settings.gas.first().species.value_or("molecules"), settings.gas.first().molecular_mass,
        gas->viscosity, gas->heat_conductivity, gas->prandtl,
        settings.gas.first().reference_temperature);
  }
  return fmt::format(
      "Gas       viscosity {:.7g}, heat conductivity {:.7g}, Prandtl number {:.7g},\n"
      "          mean free path {:.7g} (at density 1, temperature 1 and t = 0)",
      gas->viscosity, gas->heat_conductivity, gas->prandtl, gas->mean_free_path);
}

std::string describe_mixture(const Settings& settings, const Problem& problem) {
  const GasSettings& gas = settings.gas;
  std::string text = gas.collides() ? "Mixture   with each component's coefficients alone"
                                    : "Mixture   in free flight, with no collisions";
  if (gas.collides())
    text +=
        gas.is_si ? fmt::format(", at {} K", gas.pair_temperature) : ", at temperature 1 and t = 0";
  for (int s = 0; s < gas.count(); ++s) {
    const SpeciesSettings& own = gas.components[s];
    text += fmt::format("\n          {}: mass {:.4g}{}", own.name,
                        gas.is_si ? own.molecular_mass : gas.mass(s), unit_of(settings, "mass"));
    std::vector<double> densities(gas.count());
    densities[s] = 1;
    if (const std::optional<GasProperties> alone = gas_properties(settings, problem, densities))
      text += fmt::format(", viscosity {:.4g}{}, heat conductivity {:.4g}{}", alone->viscosity,
                          unit_of(settings, "viscosity"), alone->heat_conductivity,
                          unit_of(settings, "heat_conductivity"));
    if (own.internal_degrees > 0)
      text += fmt::format(", {} internal degrees", own.internal_degrees);
  }
  return text;
}

// Only where some passes, since that through a plain wall is what the iteration leaves.
std::string describe_flows(const Settings& settings, const std::vector<SurfaceReport>& loads,
                           std::size_t width) {
  const GasSettings& gas = settings.gas;
  std::string throughputs;
  std::string masses;
  for (const SurfaceReport& load : loads) {
    bool passes = false;
    for (std::size_t i = 0; i < settings.surfaces.size(); ++i) {
      const SurfaceSettings& given = settings.surfaces[i];
      passes = passes || (settings.surface_name(i) == load.name &&
                          (given.gives_amount() || given.mass_flux != "0" ||
                           !given.sticking.empty() || !given.pumping_speed.empty()));
    }
    if (!passes) continue;
    const Throughput flow(load, gas.composition(), gas.gas_constant());
    throughputs +=
        fmt::format("\n{:<{}}{:13.6g}{:13.6g}", load.name, width, flow.sccm, flow.mbar_litres());
    masses += fmt::format("\n{:<{}}{:13.6g}", load.name, width, fmt::join(load.component_mass, ""));
  }
  std::string text;
  if (masses.empty()) return text;
  if (gas.is_si)
    text = fmt::format("\n{:<{}}{:>13}{:>13}{}", "Flow out by", width, "sccm", "mbar L/s",
                       throughputs);
  if (!gas.is_mixture()) return text;
  text += fmt::format("\n{:<{}}", "Mass of", width);
  for (const SpeciesSettings& component : gas.components)
    text += fmt::format(" {:>12}", component.name);
  return text + masses;
}

}  // namespace

std::string describe_gas(const Settings& settings, const Problem& problem) {
  if (settings.gas.is_mixture()) return describe_mixture(settings, problem);
  const std::optional<GasProperties> gas = gas_properties(settings, problem, {});
  std::string text = describe_scattering(settings, gas);
  const Molecule molecule{problem.composition.degrees(0)};
  if (molecule.internal_degrees == 0) return text;
  text += fmt::format("\nMolecule  {} internal degrees, ratio of heats {:.4g}",
                      molecule.internal_degrees, molecule.heat_ratio());
  if (!gas) return text;
  return text + fmt::format(", bulk viscosity {:.4g}{}, Schmidt number {:.3g}", gas->bulk_viscosity,
                            unit_of(settings, "viscosity"), gas->schmidt);
}

std::string describe_timings(const Timings& seconds, std::int64_t steps, const Settings& settings) {
  std::string text = "Phase           seconds";
  Timings::for_each(seconds, [&](const std::string& phase, double time, int /*since*/) {
    if (!method_of(settings).has_phase(phase)) return;
    const bool part =
        phase != "startup" && phase != "setup" && phase != "stepping" && phase != "output";
    text += fmt::format("\n{:<14}{:9.3f}", (part ? "  " : "") + phase, time);
    if (part && steps > 0) text += fmt::format("  {:3.0f}%", 100 * time / seconds.stepping);
  });
  if (steps == 0) return text;
  const double each = seconds.stepping / static_cast<double>(steps);
  return text + fmt::format("\n{:.4g} ms a step, {:.3g} point-steps a second", 1e3 * each,
                            static_cast<double>(settings.grid.size()) / each);
}

std::string describe_loads(const Settings& settings, const std::vector<SurfaceReport>& loads) {
  if (loads.empty()) return {};
  std::size_t width = 7;
  for (const SurfaceReport& load : loads) width = std::max(width, load.name.size());
  std::string text = fmt::format(
      "{:<{}}{:>11}{:>13}", "Surface", width, "area",
      fmt::join({"mass", "force x", "force y", "force z", "energy", "pressure", "temperature"},
                ""));
  if (settings.gas.is_si) {
    text += fmt::format(
        "\n{:<{}}{:>11}{:>13}{}", "", width, "m^2",
        fmt::join({"kg/s", "N", "N", "N", "W", "Pa", "K"}, ""),
        settings.grid.dimensions < 3 && !settings.is_axisymmetric ? "  (1 m deep)" : "");
  }
  for (const SurfaceReport& load : loads) {
    const SurfaceParts::Values parts = SurfaceParts::of(load);
    text +=
        fmt::format("\n{:<{}}{:11.5g}{:13.6g}", load.name, width, load.area,
                    fmt::join(parts.begin(), parts.begin() + SurfaceParts::temperature + 1, ""));
  }
  return text + describe_flows(settings, loads, width + 11);
}

std::string describe_order_error(const State& state) {
  const OrderError& error = state.bounded.order_error;
  if (!error.is_measured()) return {};
  return fmt::format("Order {} leaves a measured error of {}; summary.json has each load's",
                     state.order.order, percent(error.weighed));
}

std::string launcher_mismatch_warning() {
  int world = 0;
  check_mpi(MPI_Comm_size(MPI_COMM_WORLD, &world));
  for (const char* const name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    const char* const value = std::getenv(name);
    if (value == nullptr) continue;
    const long tasks = std::strtol(value, nullptr, 10);
    if (world > 1 || tasks <= 1) break;
    return fmt::format(
        "the launcher started {0} processes ({1}), but MPI sees each alone: these are {0} separate "
        "one-rank runs. The launcher does not match the MPI library, {2}; use that library's "
        "mpirun, or srun with the right --mpi option",
        tasks, name, MpiSession::library_version());
  }
  return {};
}

std::string idle_ranks_warning(const Settings& settings, int ranks) {
  const Index busy = std::ssize(slab_starts(settings.grid, ranks)) - 1;
  if (busy == ranks) return {};
  return fmt::format("{} of {} ranks have {}. Use {}, and threads for the other cores",
                     ranks - busy, ranks, method_of(settings).why_idle(settings.grid, busy, ranks),
                     count_of(busy, "rank"));
}

std::string describe_sides(const Index3& counts, int dimensions) {
  return fmt::format("{}", fmt::join(counts.begin(), counts.begin() + dimensions, " x "));
}

std::string crowded_cores_warning(const Placement& placement, const Communicator& ranks) {
  const int threads = omp_get_max_threads();
  std::string warning;
  const double excess = threads / placement.cores;
  const double worst = ranks.max(excess);
  if (worst <= 1) return warning;
  const int speaker =
      ranks.size() - static_cast<int>(ranks.max(excess == worst ? ranks.size() - ranks.rank() : 0));
  warning = fmt::format(
      "threads outnumber cores: rank {} runs {} and is bound to {:.2g} core(s) of its own. Lower "
      "OMP_NUM_THREADS or the ranks, or give each more cores (mpirun --map-by slot:PE={}, srun -c "
      "{})",
      speaker, count_of(threads, "thread"), placement.cores, threads, threads);
  ranks.broadcast(warning, speaker);
  return warning;
}

std::string short_pulse_warning(const Settings& settings, const Problem& problem) {
  if (problem.events.empty()) return {};
  const std::optional<double> pulse =
      TimeResolution(problem.signals, problem.events, settings.time.end).short_pulse();
  if (!pulse || settings.time.step.value_or(HUGE_VAL) < settings.time.end / 40000) return {};
  return settings.message(
      settings.time.step ? "time.step" : "time.tolerance",
      fmt::format("the pulse at t = {:.6g} may be shorter than the steps; give time.tolerance and "
                  "no time.step, so that they follow it",
                  *pulse));
}

}  // namespace rarefy
