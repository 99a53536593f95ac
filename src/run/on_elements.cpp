// Running a deck on elements.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

#include "bounded/steady_solver.hpp"
#include "bounded/transient_solver.hpp"
#include "deck/problem.hpp"
#include "initial/element_start.hpp"
#include "initial/guess.hpp"
#include "initial/symmetries.hpp"
#include "io/surface_tables.hpp"
#include "mesh/quality.hpp"
#include "run/flow_numbers.hpp"
#include "run/method.hpp"
#include "run/report.hpp"
#include "run/time_forecast.hpp"
#include "support/units.hpp"

namespace rarefy {
namespace {

// With the least depth of Anderson's method.
int copies_of_iterate(const Settings& settings) {
  return Iteration::own_vectors + Anderson::own_vectors + Anderson::affordable_depth(1, 0) +
         (settings.is_steady ? 0 : TransientSolver::copies_of_iterate);
}

// Symmetries are counted on only as far as the surfaces and the force allow them.
Region::Sizes sizes_of(const Settings& settings, const Region& region, int order) {
  const VelocitySettings& velocity = settings.velocity;
  Region::Sizes sizes =
      region.sizes(order,
                   directions_at(settings.grid.dimensions, order, velocity.directions.value_or(0),
                                 velocity.beam_directions),
                   possible_symmetry(settings));
  const Composition composition = settings.gas.composition();
  sizes.low = composition.count() * sizes.low +
              (composition.parts() - composition.count()) *
                  (4 - std::popcount(static_cast<unsigned>(possible_symmetry(settings).mirrors)));
  for (double* const size : {&sizes.velocities, &sizes.faces, &sizes.iterate, &sizes.ordinates,
                             &sizes.sweep, &sizes.shared_sweep})
    *size *= composition.parts();
  return sizes;
}

double solver_bytes(const Settings& settings, const Region& region, int ranks, int order) {
  const Region::Sizes sizes = sizes_of(settings, region, order);
  const double g = settings.is_steady ? 0 : TransientSolver::copies_of_g * sizes.ordinates;
  return region.busiest_share(ranks) *
             (copies_of_iterate(settings) * sizes.iterate + g + sizes.shared_sweep) +
         sizes.sweep;
}

Orders first_orders(const Settings& settings, const Problem& problem) {
  State state;
  state.bounded.beam_directions = settings.velocity.beam_directions;
  return orders_of(problem, state, settings.velocity.order);
}

std::string describe_widths(const Grid& grid) {
  if (grid.mesh) return describe_quality(*grid.mesh->mesh) + grid.mesh->mesh->groups;
  std::string text;
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    std::vector<double> widths;
    widths.reserve(grid.elements->count(axis));
    for (Index i = 0; i < grid.elements->count(axis); ++i)
      widths.push_back(grid.elements->width(axis, i));
    text += fmt::format("{:<10}along {}, {:.4g} to {:.4g} wide{}\n", axis == 0 ? "Elements" : "",
                        "xyz"[axis], std::ranges::min(widths), std::ranges::max(widths),
                        grid.elements->periodic[axis] ? ", periodic" : "");
  }
  return text;
}

std::string describe_transient(const Settings& settings, const Region& region, int ranks) {
  std::string text =
      fmt::format("Scheme    sdirk4, with {}\n",
                  settings.time.step ? "a fixed step" : "the step chosen by time.tolerance");
  if (!settings.accuracy()) return text;
  const int companion = TransientSolver::companion_order(settings.velocity.order);
  return text + fmt::format(
                    "          if it is free, measuring the order's error takes {} a rank beyond "
                    "the least below\n",
                    format_bytes(solver_bytes(settings, region, ranks, companion)));
}

// `spare` is the memory of a rank beyond the least.
std::string describe_steady(const Settings& settings, const Problem& problem,
                            const ElementStart& start, int ranks, double spare) {
  const Region& region = *problem.region;
  const double beta = problem.first_frame.scale;
  const FlowNumbers flow =
      flow_numbers(problem, settings.grid, start.typical_densities(), 1 / (beta * beta));
  const double rate = std::sqrt(std::numbers::pi / 2) / flow.mean_free_path;
  const Symmetry symmetry = possible_symmetry(settings);
  const Region::Sizes sizes = sizes_of(settings, region, settings.velocity.order);
  const CorrectionPlan correction(region,
                                  {sizes.low,
                                   Contents::kinds - 1 + settings.gas.count() -
                                       std::popcount(static_cast<unsigned>(symmetry.mirrors)),
                                   sizes.velocities, ranks, rate * region.width,
                                   start.disturbance() > strong_disturbance, spare / 2});
  // A run takes about this many sweeps, and its check about that many.
  const int depth = std::min(Anderson::affordable_depth(sizes.iterate, spare * ranks / 3), 17);
  double history = (depth - Anderson::affordable_depth(1, 0)) * sizes.iterate / ranks;
  if (settings.accuracy() && !settings.climbs()) {
    const int other = OrderCheck::order_for(settings.velocity.order);
    history = std::max(history, solver_bytes(settings, region, ranks, other));
  }
  return fmt::format(
             "{}Scheme    steady, by {}; if it is free, this takes {} a rank beyond the least "
             "below\n",
             settings.gas.is_si ? describe_flow(flow) + ", roughly\n" : "", correction.describe(),
             format_bytes(correction.bytes + history)) +
         describe_time(problem, first_orders(settings, problem), symmetry, &correction, ranks);
}

class OnElements final : public Method {
 public:
  [[nodiscard]] Solution initial_solution(Settings& settings, const Domain& domain,
                                          const MemoryBudget& memory) const override {
    memory.require(settings.velocity.order);
    const ElementStart start(settings, domain);
    if (!settings.is_steady || !settings.guess) return start.expand(settings);
    const GuessedRun guessed(settings, domain);
    if (const int order = guessed.first_order(settings.velocity.order);
        settings.climbs() && domain.ranks.all(memory.spare(order) > 0))
      settings.velocity.order = order;
    Solution solution = start.expand(settings);
    solution.guess = guessed.field(solution);
    return solution;
  }

  [[nodiscard]] std::unique_ptr<Solver> make_solver(Settings& settings, const Problem& problem,
                                                    const Domain& domain,
                                                    const MemoryBudget& memory,
                                                    Solution start) const override {
    if (settings.time.step) settings.warn(short_pulse_warning(settings, problem));
    settings.warn(memory.shortfall(settings.highest_order()));
    if (settings.is_steady) return std::make_unique<SteadySolver>(problem, domain, start);
    return std::make_unique<TransientSolver>(problem, domain, start);
  }

  [[nodiscard]] Forecast forecast(Settings& settings, const Domain& domain,
                                  const std::optional<GridSample>& sample, int ranks,
                                  Problem& problem) const override {
    if (settings.is_steady && settings.guess) static_cast<void>(GuessedRun(settings, domain));
    const ElementStart start(settings, domain, sample);
    problem = problem_of(settings, domain.ranks);
    Forecast result;
    for (double time = 0; time < settings.time.end; time = problem.outputs.next(time))
      ++result.snapshots;
    const double spare =
        available_memory() - footprint(settings, ranks, settings.velocity.order, {}).rank_memory;
    result.notes =
        describe_widths(settings.grid) +
        (settings.is_steady ? describe_steady(settings, problem, start, ranks, spare)
                            : describe_transient(settings, *problem.region, ranks) +
                                  describe_time(problem, first_orders(settings, problem),
                                                possible_symmetry(settings), nullptr, ranks));
    return result;
  }

  // With no correction, which like Anderson's history grows to fit what is spare.
  [[nodiscard]] Footprint footprint(const Settings& settings, int ranks, int order,
                                    std::optional<Scheme> /*scheme*/) const override {
    const std::shared_ptr<const Region> region = region_of(settings);
    const Region::Sizes sizes = sizes_of(settings, *region, order);
    Footprint size(settings, ranks, order);
    size.rank_memory +=
        2 * size.state + size.initial_data + solver_bytes(settings, *region, ranks, order);
    size.state = region->busiest_share(ranks) * sizes.iterate;
    size.copies = copies_of_iterate(settings);
    size.checkpoint += sizes.faces + (settings.is_steady ? 0 : sizes.ordinates);
    if (!settings.is_steady && settings.accuracy())
      size.checkpoint +=
          sizes_of(settings, *region, TransientSolver::companion_order(order)).ordinates;
    return size;
  }

  [[nodiscard]] std::string describe_grid(const Settings& settings, int order) const override {
    const Grid& grid = settings.grid;
    if (grid.mesh) {
      const VelocitySettings& velocity = settings.velocity;
      return fmt::format("{} {}{} of degree {}, {} unknowns; {} directions in a turn",
                         grid.planes(), grid.is_axisymmetric() ? "axisymmetric " : "",
                         grid.dimensions == 2 ? "triangles" : "tetrahedra", grid.mesh->degree,
                         grid.size() * basis_size(order),
                         directions_at(settings.grid.dimensions, order,
                                       velocity.directions.value_or(0), velocity.beam_directions));
    }
    const Elements& elements = *grid.elements;
    const Index gas = elements.gas_before.back();
    const std::string text = fmt::format(
        "{} elements of degree {}{}, {} unknowns",
        describe_sides({elements.count(0), elements.count(1), elements.count(2)}, grid.dimensions),
        elements.degree,
        gas < elements.size() ? fmt::format(", {} of them solid", elements.size() - gas) : "",
        grid.size() / elements.size() * gas * basis_size(order) * settings.gas.count());
    const std::vector<int>& asked = settings.elements.counts;
    const bool has_more =
        settings.grid_kind == GridKind::elements &&
        std::reduce(asked.begin(), asked.end(), Index{1}, std::multiplies()) != elements.size();
    return text + (has_more ? fmt::format("\n          space.elements asks for {}; the edges that "
                                          "the geometry needs add the rest",
                                          fmt::join(asked, " x "))
                            : "");
  }
  [[nodiscard]] bool scale_adapts(const Settings& settings) const override {
    return settings.scale.enabled && settings.is_steady;
  }
  [[nodiscard]] std::string why_idle(const Grid& grid, Index busy, int /*ranks*/) const override {
    return fmt::format("no elements: the {} has {}", grid.mesh ? "mesh" : "last axis", busy);
  }
  [[nodiscard]] bool has_phase(std::string_view /*name*/) const override { return true; }

  [[nodiscard]] std::string headings(const Settings& settings,
                                     const Solver& solver) const override {
    return ",iterations,residual" + load_headings(solver.loads(), settings.gas.composition());
  }
  [[nodiscard]] std::string cells(const Solver& solver) const override {
    const BoundedState& state = solver.state().bounded;
    return fmt::format(",{},{:.6g}{}", state.iterations, state.residual,
                       load_cells(solver.loads()));
  }

  // Only results count: a first guess, or the thin layers after a sudden start, are soon forgotten.
  void note_resolution(const Settings& settings, const Solver& solver, bool is_output,
                       Record& record) const override {
    if (settings.is_steady)
      record.worst_spatial_tail = record.worst_indicator = record.worst_order_error = 0;
    if (solver.finished() || (is_output && !settings.is_steady)) keep_worst(solver, record);
  }
  [[nodiscard]] std::vector<Shortfall> shortfalls(const Settings& settings, const Record& record,
                                                  const Solver& solver) const override {
    return shortfalls_on_elements(settings, record, solver);
  }
};

}  // namespace

const Method& method_on_elements() {
  static const OnElements method;
  return method;
}

}  // namespace rarefy
