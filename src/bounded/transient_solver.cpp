#include "bounded/transient_solver.hpp"

#include <fmt/format.h>

#include "support/entries.hpp"
#include "support/stopwatch.hpp"

namespace rarefy {
namespace {

constexpr int stages = TransientSolver::stages;
constexpr double diagonal = 0.25;
constexpr std::array<double, stages> stage_times{0.25, 0.75, 0.55, 0.5, 1};
constexpr std::array<std::array<double, stages>, stages> weights{
    {{},
     {0.5},
     {17.0 / 50, -1.0 / 25},
     {371.0 / 1360, -137.0 / 2720, 15.0 / 544},
     {25.0 / 24, -49.0 / 48, 125.0 / 16, -85.0 / 12}}};
constexpr std::array<double, stages> error_weights{-3.0 / 16, -27.0 / 32, 25.0 / 32, 0, 0.25};

// The last stage multiplies the errors of two others by about 30.
constexpr double stage_tolerance = 0.01;
constexpr int most_sweeps = 80;
constexpr int most_rejections = 40;

// Passes a stage's result on to the bases of the later ones.
void feed_later_stages(int stage, const double* result, std::array<Buffer, stages>& bases) {
  const double* const own = bases[stage].data();
  for (int later = stage + 1; later < stages; ++later) {
    double* const base = bases[later].data();
    const double* const before = stage == 0 ? own : base;
    const double weight = weights[later][stage] / diagonal;
    for_entries(bases[later].size(),
                [=](Index i) { base[i] = before[i] + weight * (result[i] - own[i]); });
  }
}

}  // namespace

TransientSolver::TransientSolver(const Problem& problem, const Domain& domain,
                                 const Solution& start)
    : BoundedSolver(problem, domain, start), inputs_(problem.signals, problem.time.end) {
  Discretisation& space = iteration_->space;
  const Elements& elements = *domain.grid.elements;
  for (int axis = 0; axis < domain.grid.dimensions; ++axis) {
    for (Index i = 0; i < elements.count(axis); ++i)
      smallest_width_ = std::min(smallest_width_, elements.width(axis, i));
  }
  domain.ranks.together([&] {
    for (Buffer& base : g_bases_) base = Buffer(space.sweep.size());
    for (Buffer& base : x_bases_) base = Buffer(space.size());
    for (Buffer& increment : increments_) increment = Buffer(space.size());
    g_ = Buffer(space.sweep.size());
    last_slope_ = Buffer(space.size());
  });
  if (start.read_array) {
    start.read_array("ordinates", {g_bases_[0].data(), static_cast<std::size_t>(g_.size())});
  } else {
    space.sweep.add_expansion(iteration_->latest(), g_bases_[0].data());
  }
  // A stage of no length leaves g as it is, and finds what arrives at the faces and then what
  // leaves.
  const Iteration::Task instant{0, {}, 0, 1e18 / smallest_width_, g_bases_[0].data()};
  for (int pass = 0; pass < 2; ++pass) iteration_->tally(instant, true);
  take_stock();
  seconds_ = {};
}

std::vector<StoredArray> TransientSolver::arrays() const {
  return {{"faces", faces()},
          {"ordinates", {g_bases_[0].data(), static_cast<std::size_t>(g_.size())}}};
}

void TransientSolver::march(const std::function<bool()>& go_on, double limit) {
  while (!finished() && state_.time < limit) {
    step(limit);
    if (!go_on()) return;
  }
}

// What the errors are measured by, at one point: a flow that has yet to start has none of its own.
double TransientSolver::disturbance() const {
  const double own = iteration_->measured().disturbance / std::sqrt(mesh_.domain.grid.size());
  return std::max({own, state_.disturbance / 10, 1e-13 / problem_.time.allowed_error()});
}

void TransientSolver::step(double limit) {
  const TimeOptions& options = problem_.time;
  const double target = std::min(limit, problem_.outputs.next(state_.time));
  const double left = target - state_.time;
  double proposed = state_.proposed_step > 0
                        ? state_.proposed_step
                        : std::min(left / 10, state_.frame.scale * smallest_width_ / 4);
  if (options.step) proposed = *options.step;
  std::copy_n(iteration_->latest(), x_bases_[0].size(), x_bases_[0].data());

  for (int rejections = 0;; ++rejections) {
    double size = std::min(proposed, left);
    if (!options.step) {
      if (proposed < left && left < 2 * proposed) size = left / 2;
      size = inputs_.limit(state_.time, size, 0.02);
    }
    const bool lands = reaches(size, left);
    if (lands) size = left;
    if (rejections == most_rejections || !(state_.time + size > state_.time)) {
      throw RunError(fmt::format(
          "at t = {:.6g}, step {}: no step succeeds, even of {:.3g}. The density or the "
          "temperature may be about to turn negative; try more space.elements or a higher "
          "velocity.order",
          state_.time, state_.step + 1, size));
    }
    if (!try_step(size)) {
      proposed = size / 4;
      continue;
    }
    const double excess = options.step ? 0 : error() / options.allowed_error();
    const double growth =
        std::clamp(0.9 * std::pow(excess, -0.25), 0.1, rejections > 0 ? 1.0 : 5.0);
    // A step that an output cut short says nothing against a longer one.
    proposed = growth >= 1 ? std::max(proposed, size * growth) : size * growth;
    if (excess > 1) continue;

    std::swap(g_, g_bases_[0]);
    const double* const increment = increments_.back().data();
    for_entries(last_slope_.size(),
                [=, slope = last_slope_.data()](Index i) { slope[i] = increment[i] / size; });
    state_.time = lands ? target : state_.time + size;
    state_.step_size = size;
    state_.proposed_step = proposed;
    state_.implicit_steps = ++state_.step;
    state_.residual = iteration_->residual();
    return take_stock();
  }
}

bool TransientSolver::try_step(double size) {
  for (int stage = 0; stage < stages; ++stage) {
    if (!solve_stage(stage, size)) return false;
    const double* const x = iteration_->latest();
    for_entries(x_bases_[0].size(),
                [x, base = x_bases_[stage].data(), increment = increments_[stage].data()](Index i) {
                  increment[i] = x[i] - base[i];
                });
    feed_later_stages(stage, x, x_bases_);
    feed_later_stages(stage, g_.data(), g_bases_);
  }
  return true;
}

// The increment follows a line through two that are known.
void TransientSolver::guess_stage(int stage, double size) {
  struct Known {
    const double* values;
    double weight;
  };
  const auto between = [&](int a, int b) {
    const double share = (stage_times[stage] - stage_times[a]) / (stage_times[b] - stage_times[a]);
    return std::array{Known{increments_[a].data(), 1 - share}, Known{increments_[b].data(), share}};
  };
  std::array<Known, 2> known{{{last_slope_.data(), size}, {last_slope_.data(), 0}}};
  if (stage == 1) known = {{{increments_[0].data(), 3}, {last_slope_.data(), -2 * size}}};
  if (stage > 1) known = stage == 2 ? between(0, 1) : (stage == 3 ? between(0, 2) : between(3, 1));

  double* const x = iteration_->iterate().data();
  for_entries(x_bases_[0].size(), [=, base = x_bases_[stage].data()](Index i) {
    x[i] = base[i] + known[0].weight * known[0].values[i] + known[1].weight * known[1].values[i];
  });
  if (!iteration_->is_physical(x)) std::copy_n(x_bases_[0].data(), x_bases_[0].size(), x);
}

bool TransientSolver::solve_stage(int stage, double size) {
  const double path = diagonal * size / state_.frame.scale;
  iteration_->set_time(state_.time + stage_times[stage] * size);
  Holdings::Amounts wanted = iteration_->holdings.measure(x_bases_[stage].data());
  const Holdings::Amounts inflow = iteration_->holdings.inflow();
  for (std::size_t i = 0; i < wanted.size(); ++i) wanted[i] += path * inflow[i];
  guess_stage(stage, size);

  const Index before = iteration_->sweeps();
  const Iteration::Outcome outcome =
      iteration_->solve({stage_tolerance * problem_.time.allowed_error(), wanted,
                         state_.disturbance / 10 * std::sqrt(mesh_.domain.grid.size()), 1 / path,
                         g_bases_[stage].data(), g_.data()},
                        [&] { return iteration_->sweeps() - before < most_sweeps; });
  state_.iterations += iteration_->sweeps() - before;
  return outcome == Iteration::Outcome::converged;
}

// The root mean square over the gas, of the low degrees.
double TransientSolver::error() const {
  const Discretisation& space = iteration_->space;
  const std::vector<double> sums = mesh_.sum(2, [&](Index element, double* sum) {
    sum[0] += mesh_.elements[element].volume();
    for (int point = 0; point < space.points; ++point) {
      for (const int k : space.low_positions) {
        double difference = 0;
        for (int stage = 0; stage < stages; ++stage)
          difference += error_weights[stage] / diagonal *
                        space.at(increments_[stage].data(), element, point)[k];
        sum[1] += mesh_.elements[element].volume() * space.shares[point] * difference * difference;
      }
    }
  });
  return std::sqrt(sums[1] / sums[0]) / disturbance();
}

}  // namespace rarefy
