#include "run/dry_run.hpp"

#include <sstream>

#include "deck/keys.hpp"
#include "deck/problem.hpp"
#include "initial/initial_data.hpp"
#include "periodic/boltzmann.hpp"
#include "run/footprint.hpp"
#include "run/report.hpp"
#include "support/units.hpp"

namespace rarefy {
namespace {

constexpr Index sampled_points = 4096;
constexpr Index sampled_gaussians = 8 * sampled_points;

struct Forecast {
  Scheme scheme = Scheme::rk3;  ///< imex if any step is implicit
  double first_step = 0;
  double longest_step = 0;
  double steps = 0;
  Index snapshots = 1;
};

// Follows the step control with the rates of the start. Past a million steps it extrapolates.
Forecast forecast(const Settings& settings, const Problem& problem, const Rates& rates) {
  const StepControl control(settings.time, settings.grid.homogeneous(), problem.knudsen);
  Forecast result;
  double stiffness = 0;
  for (double time = 0; time < settings.time.end; ++result.snapshots) {
    const double output = problem.outputs.next(time);
    const double span = output - time;
    while (time < output) {
      const Step step = control.next(time, output, span, rates, stiffness);
      if (result.steps == 0) result.first_step = step.size;
      if (result.steps == 0 || step.scheme == Scheme::imex) result.scheme = step.scheme;
      result.longest_step = std::max(result.longest_step, step.size);
      const bool extrapolate = result.steps > 1e6;
      result.steps += extrapolate ? std::ceil((output - time) / step.size) : 1;
      time = extrapolate ? output : step.end_time;
      stiffness = step.stiffness;
    }
  }
  return result;
}

std::string describe_slabs(const Grid& grid, int ranks) {
  std::string text =
      fmt::format("Slabs     {} on {}:", count_of(grid.planes(), "plane"), count_of(ranks, "rank"));
  const Index block = Slab(grid, 0, ranks).block;
  const Index full = grid.planes() / block;
  const Index busy = divide_up(grid.planes(), block);
  const auto add = [&](Index first, Index end, Index planes) {
    if (first == end) return;
    const std::string who = first + 1 == end ? fmt::format("rank {}", first)
                                             : fmt::format("ranks {} to {}", first, end - 1);
    text += fmt::format("\n          {}: {}, {}", who, count_of(planes, "plane"),
                        count_of(planes * grid.plane_size(), "point"));
  };
  add(0, full, block);
  add(full, busy, grid.planes() % block);
  add(busy, ranks, 0);
  return text;
}

std::string describe_costs(const Settings& settings, int ranks, const Forecast& plan) {
  std::string text;
  const auto add = [&](const char* heading, int order) {
    const Footprint size(settings, ranks, order, plan.scheme);
    const double disk = static_cast<double>(plan.snapshots) * size.snapshot + 3 * size.checkpoint +
                        200 * plan.steps;
    text += fmt::format(
        "{}Memory    {} a rank: {} copies of {}, and tables\n"
        "Disk      {}: {} of {}, and up to 3 checkpoints of {}\n",
        heading, format_bytes(size.rank_memory), size.copies, format_bytes(size.state),
        format_bytes(disk), count_of(plan.snapshots, "snapshot"), format_bytes(size.snapshot),
        format_bytes(size.checkpoint));
  };
  add("", settings.velocity.order);
  if (settings.highest_order() > settings.velocity.order) {
    add("If the order rises to adapt.order.max:\n", settings.highest_order());
  }
  return text;
}

std::string commented(const std::string& text) {
  std::string result;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) result += fmt::format("# {}\n", line);
  return result;
}

}  // namespace

DryRun dry_run(const Settings& settings, int ranks) {
  const Communicator alone;
  const GridSample sample(
      settings.grid, std::min(sampled_points, sampled_gaussians / std::ssize(settings.initial)));
  const bool sampled = sample.count < settings.grid.size();
  const Domain domain(sampled ? Grid{1, {sample.count, 1, 1}} : settings.grid, alone);
  const InitialData data(settings, domain, sampled ? std::optional(sample) : std::nullopt);
  Settings resolved = settings;
  data.resolve(resolved);

  State state;
  state.order.order = resolved.velocity.order;
  const Problem problem = problem_of(resolved, alone);
  state.frame = problem.first_frame;
  const Rates rates = rate_model(problem.tables.get(), state.order.order)(
      settings.grid, moving_with(exact_drift(state.frame), state.frame), data.largest_density());
  const Forecast plan = forecast(settings, problem, rates);

  std::string notes = fmt::format("{}\n{}\n", describe_problem(resolved, state),
                                  describe_gas(gas_properties(problem)));
  if (plan.steps > 0) {
    notes += fmt::format(
        "Scheme    {}\nSteps     about {:.0f}; step size {:.6g} at first, {:.6g} at most\n",
        explain_scheme(settings.time, plan.scheme), plan.steps, plan.first_step, plan.longest_step);
  }
  notes += fmt::format("{}\n{}", describe_slabs(settings.grid, ranks),
                       describe_costs(resolved, ranks, plan));
  if (sampled) {
    notes += fmt::format(
        "Automatic values are estimates from {} points{}.\n", sample.count,
        is_too_large_to_check(settings) ? ", and formulas were checked only there" : "");
  }

  DryRun result{fmt::format("{}\n{}", write_deck(sampled ? settings : resolved), commented(notes)),
                resolved.warnings};
  const double memory = Footprint(resolved, ranks, state.order.order, plan.scheme).rank_memory;
  if (const double free = available_memory(); memory > free) {
    result.warnings.push_back(
        fmt::format("a rank needs {} of memory, and this machine has {} free: "
                    "the run would be refused here. See --ranks",
                    format_bytes(memory), format_bytes(free)));
  }
  result.warnings.push_back(idle_ranks_warning(settings.grid, ranks));
  if (plan.steps > 0)
    result.warnings.push_back(unstable_step_warning(settings, problem, plan.scheme, 0, rates));
  std::erase(result.warnings, "");
  return result;
}

}  // namespace rarefy
