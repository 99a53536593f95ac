// Running a deck on a Fourier grid, or on none.
#include <fmt/format.h>

#include "deck/problem.hpp"
#include "fourier/axis_filter.hpp"
#include "initial/initial_data.hpp"
#include "periodic/exponential.hpp"
#include "periodic/periodic_solver.hpp"
#include "run/flow_numbers.hpp"
#include "run/method.hpp"
#include "run/report.hpp"
#include "run/step_warnings.hpp"
#include "support/units.hpp"

namespace rarefy {
namespace {

// Follows the step control with the rates of the start. Past a million steps it extrapolates.
Forecast follow_steps(const Settings& settings, const Problem& problem, const Rates& rates) {
  const StepControl control(settings.time, settings.grid.homogeneous(), problem.knudsen);
  Forecast result;
  double stiffness = 0;
  double first_step = 0;
  double longest_step = 0;
  for (double time = 0; time < settings.time.end; ++result.snapshots) {
    const double output = problem.outputs.next(time);
    const double span = output - time;
    while (time < output) {
      const Step step = control.next(time, output, span, rates, stiffness);
      if (result.steps == 0) first_step = step.size;
      if (result.steps == 0 || step.scheme == Scheme::imex) result.scheme = step.scheme;
      longest_step = std::max(longest_step, step.size);
      const bool extrapolate = result.steps > 1e6;
      result.steps += extrapolate ? std::ceil((output - time) / step.size) : 1;
      time = extrapolate ? output : step.end_time;
      stiffness = step.stiffness;
    }
  }
  if (result.steps == 0) return result;
  if (settings.time.must_be_exponential()) {
    result.scheme = Scheme::exponential;
    result.notes =
        fmt::format("Scheme    exponential, with {}\n",
                    settings.time.step ? "a fixed step" : "the step chosen by time.tolerance");
  } else {
    result.notes = fmt::format(
        "Scheme    {}\nSteps     about {:.0f}; step size {:.6g} at first, {:.6g} at most\n",
        explain_scheme(settings.time, result.scheme), result.steps, first_step, longest_step);
  }
  result.warning = unstable_step_warning(settings, problem, result.scheme, 0, rates);
  return result;
}

class OnPoints final : public Method {
 public:
  [[nodiscard]] Solution initial_solution(Settings& settings, const Domain& domain,
                                          const MemoryBudget& memory) const override {
    memory.require(settings.order.tolerance ? settings.order.min : settings.velocity.order);
    const InitialData data(settings, domain);
    data.resolve(settings);
    memory.require(settings.velocity.order);
    return data.expand(settings);
  }

  [[nodiscard]] std::unique_ptr<Solver> make_solver(Settings& settings, const Problem& problem,
                                                    const Domain& domain,
                                                    const MemoryBudget& memory,
                                                    Solution start) const override {
    if (settings.time.step || !settings.time.must_be_exponential())
      settings.warn(short_pulse_warning(settings, problem));
    auto solver = std::make_unique<PeriodicSolver>(problem, domain, std::move(start));
    if (solver->finished()) return solver;
    const Scheme scheme = solver->next_step().scheme;
    // `auto` falls back on rk3 if the order outgrows the memory.
    const bool by_choice = scheme == Scheme::exponential && !settings.time.must_be_exponential();
    const Scheme needed = by_choice ? Scheme::rk3 : scheme;
    memory.require(solver->state().order.order, needed);
    settings.warn(memory.shortfall(settings.highest_order(), needed));
    settings.warn(
        unstable_step_warning(settings, problem, scheme, solver->state().time, solver->rates()));
    return solver;
  }

  [[nodiscard]] Forecast forecast(Settings& settings, const Domain& domain,
                                  const std::optional<GridSample>& sample, int ranks,
                                  Problem& problem) const override {
    const InitialData data(settings, domain, sample);
    data.resolve(settings);
    problem = problem_of(settings, domain.ranks);
    const Frame& frame = problem.first_frame;
    const int order = settings.velocity.order;
    Forecast result =
        follow_steps(settings, problem,
                     GasRates(problem, order)(settings.grid, moving_with(exact_drift(frame), frame),
                                              data.largest_densities()));
    if (result.steps > 0 && result.scheme != Scheme::exponential &&
        may_replace_by_exponential(problem, settings.grid, result.scheme)) {
      result.notes += fmt::format(
          "          Fewer, exponential ones where they are cheaper, if {} a rank is free\n",
          format_bytes(footprint(settings, ranks, order, Scheme::exponential).rank_memory));
    }
    if (settings.gas.is_si)
      result.notes += describe_flow(flow_numbers(problem, settings.grid, data.largest_densities(),
                                                 std::pow(frame.scale, -2))) +
                      ", roughly\n";
    return result;
  }

  [[nodiscard]] Footprint footprint(const Settings& settings, int ranks, int order,
                                    std::optional<Scheme> scheme) const override {
    const Grid& grid = settings.grid;
    const Scheme used = scheme.value_or(
        settings.time.must_be_exponential()
            ? Scheme::exponential
            : settings.time.scheme.value_or(explicit_scheme_for(grid.homogeneous())));
    Footprint size(settings, ranks, order);
    size.copies = 1 + (settings.time.end > 0 ? work_fields(used) : 0);
    const double diagnostics = size.slab_points * sizeof(double) * (order + 52) +
                               AxisFilter::scratch_bytes(grid, ranks, omp_get_max_threads());
    size.rank_memory +=
        std::max(size.copies * size.state, size.state + size.initial_data) + diagnostics;
    if (used == Scheme::exponential && settings.time.end > 0) {
      const double slopes =
          Exponential::bytes(grid, ranks, order, settings.gas.composition().parts(),
                             settings.gas.collides() || acceleration_of(settings));
      size.rank_memory += slopes;
      size.copies += static_cast<int>(std::lround(slopes / size.state));
    }
    return size;
  }

  [[nodiscard]] std::string describe_grid(const Settings& settings, int order) const override {
    const Grid& grid = settings.grid;
    return fmt::format("{}, {} unknowns",
                       grid.homogeneous()
                           ? "homogeneous"
                           : describe_sides(grid.points, grid.dimensions) + " points",
                       grid.size() * basis_size(order) * settings.gas.count());
  }
  [[nodiscard]] bool scale_adapts(const Settings& settings) const override {
    return settings.scale.enabled;
  }
  [[nodiscard]] std::string why_idle(const Grid& grid, Index /*busy*/, int ranks) const override {
    return fmt::format("no planes: the grid has {} and they go {} to a rank",
                       count_of(grid.planes(), "plane"), Slab(grid, 0, ranks).block);
  }
  [[nodiscard]] bool has_phase(std::string_view name) const override {
    return name != "correction" && name != "acceleration" && name != "order_check";
  }

  void note_resolution(const Settings& /*settings*/, const Solver& solver, bool /*is_output*/,
                       Record& record) const override {
    keep_worst(solver, record);
  }
  [[nodiscard]] std::vector<Shortfall> shortfalls(const Settings& settings, const Record& record,
                                                  const Solver& /*solver*/) const override {
    return shortfalls_on_points(settings, record);
  }
};

}  // namespace

const Method& method_on_points() {
  static const OnPoints method;
  return method;
}

}  // namespace rarefy
