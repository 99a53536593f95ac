#include "bounded/steady_solver.hpp"

#include <fmt/format.h>

#include <utility>

#include "adapt/rescaler.hpp"
#include "support/stopwatch.hpp"

namespace rarefy {
namespace {

constexpr double hottest_in_frame = 2;  // where the Hermite series diverges
constexpr double easy_thickness = 5;
constexpr double least_dilution_ratio = 1.15;
constexpr double rough_tolerance = 0.03;  // for the thinner gases on the way
constexpr int low_stride = Ordinates::low_stride;

}  // namespace

SteadySolver::SteadySolver(const Problem& problem, const Domain& domain, const Solution& start)
    : BoundedSolver(problem, domain, start),
      wanted_(iteration_->holdings.measure(iteration_->latest())),
      earlier_low_(problem.order.tolerance ? mesh_.points() * low_stride : 0) {
  const bool is_strong = state_.disturbance > strong_disturbance && !problem.has_guess;
  const double dilution = iteration_->thickness() / easy_thickness;
  set_dilution(state_.iterations == 0 && is_strong && dilution > 1.3 ? dilution : state_.dilution);
  keep_iterate();
  if (start.read_array) {
    if (problem.order.tolerance && state_.has_earlier != 0)
      start.read_array("earlier", earlier_low_);
    iteration_->tally({}, false);
  }
  take_stock();
  if (state_.order_change >= 0 && problem.order.tolerance)
    measures_.indicator = state_.order_change;
  if (!problem.order.tolerance) state_.has_earlier = 0;
  if (!is_solved(problem.steady.value(), problem.order, state_)) state_.settled = 0;
  seconds_ = {};
}

std::vector<StoredArray> SteadySolver::arrays() const {
  std::vector<StoredArray> list{{"faces", faces()}};
  if (problem_.order.tolerance) list.push_back({"earlier", earlier_low_});
  return list;
}

void SteadySolver::march(const std::function<bool()>& go_on, double /*limit*/) {
  const int most = problem_.steady.value().max_iterations;
  bool wanted = true;
  const auto after_sweep = [&] {
    wanted = go_on();
    return wanted && state_.iterations < most;
  };
  while (wanted && !finished()) {
    if (state_.iterations >= most)
      give_up(fmt::format("after steady.max_iterations = {} sweeps", most));
    const Iteration::Outcome outcome = solve(after_sweep);
    if (outcome == Iteration::Outcome::diverged) fall_back();
    if (outcome != Iteration::Outcome::converged) continue;

    if (state_.dilution > 1) {
      thicken();
    } else if (!widen_frame() && !raise_order()) {
      state_.settled = 1;
    }
    if (state_.order_change >= 0 && problem_.order.tolerance)
      measures_.indicator = state_.order_change;
    after_sweep();
  }
}

Iteration::Outcome SteadySolver::solve(const std::function<bool()>& go_on) {
  Iteration::Task task{state_.dilution > 1 ? rough_tolerance : problem_.steady.value().tolerance,
                       wanted_};
  task.patience = iteration_->thickness() > easy_thickness ? 0 : 5;
  const Iteration::Outcome outcome = iteration_->solve(task, [&] {
    count_sweep();
    return go_on();
  });
  if (outcome == Iteration::Outcome::converged) count_sweep();
  return outcome;
}

void SteadySolver::count_sweep() {
  state_.step = ++state_.iterations;
  state_.residual = iteration_->residual();
  take_stock();
}

void SteadySolver::set_dilution(double dilution) {
  state_.dilution = dilution;
  iteration_->set_time(0, dilution);
  scheme_ = "steady, by " + iteration_->plan(iteration_->thickness()).describe();
  if (dilution > 1) scheme_ += fmt::format(", by way of a gas {:.3g} times thinner", dilution);
}

void SteadySolver::keep_iterate() {
  fallback_ = Buffer(iteration_->space.size());
  std::copy_n(iteration_->latest(), fallback_.size(), fallback_.data());
}

// In equal ratios, none above the present one.
void SteadySolver::thicken() {
  static_cast<void>(widen_frame());
  keep_iterate();
  fallback_dilution_ = state_.dilution;
  const double stages = std::ceil(std::log(state_.dilution) / std::log(dilution_ratio_) - 0.1);
  set_dilution(stages > 1 ? std::pow(state_.dilution, 1 - 1 / stages) : 1);
}

void SteadySolver::fall_back() {
  const double failed = state_.dilution;
  const bool has_solution = fallback_dilution_ > failed;
  if (has_solution) dilution_ratio_ = std::sqrt(fallback_dilution_ / failed);
  const bool hopeless =
      has_solution ? dilution_ratio_ < least_dilution_ratio : !(iteration_->thickness() > 0.3);
  if (hopeless) {
    give_up(
        fmt::format("and neither damping nor a start from thinner gas has helped{}",
                    problem_.acceleration ? " (in thin gas, gas.acceleration must be weak)" : ""));
  }
  std::copy_n(fallback_.data(), fallback_.size(), iteration_->iterate().data());
  iteration_->examine();
  set_dilution(failed * (has_solution ? dilution_ratio_
                                      : std::max(4.0, iteration_->thickness() / easy_thickness)));
}

bool SteadySolver::widen_frame() {
  if (!problem_.scale.enabled || !problem_.tables) return false;
  const ScopedTimer timer(seconds_.adaptation);
  double hottest = 0;
  for (Index element = 0; element < std::ssize(mesh_.elements); ++element) {
    const Discretisation::Low c = iteration_->space.mean_low(iteration_->latest(), element);
    hottest = std::max(hottest, relative_temperature(c) +
                                    (c[1] * c[1] + c[2] * c[2] + c[3] * c[3]) / (3 * c[0] * c[0]));
  }
  hottest = mesh_.domain.ranks.max(hottest);
  if (!(hottest > hottest_in_frame)) return false;

  const double ratio = 1 / std::sqrt(0.6 * std::min(hottest, 4 * hottest_in_frame));
  Field rescaled = field().at_order(state_.order.order);
  Rescaler(mesh_.domain, rescaled.order()).rescale(rescaled, ratio);
  state_.frame.scale *= ratio;
  state_.has_earlier = 0;
  rediscretise(rescaled);
  return true;
}

// The jump makes the indicator fall too slowly to go by, so the orders are compared instead.
bool SteadySolver::raise_order() {
  const OrderOptions& options = problem_.order;
  if (!options.tolerance) return false;
  const ScopedTimer timer(seconds_.adaptation);
  const Discretisation& space = iteration_->space;
  const std::vector<double> change = mesh_.sum(1, [&](Index element, double* sum) {
    for (int point = 0; point < space.points; ++point) {
      double* const earlier = &earlier_low_[(element * space.points + point) * low_stride];
      for (std::size_t k = 0; k < space.low_positions.size(); ++k) {
        const double now = space.at(iteration_->latest(), element, point)[space.low_positions[k]];
        *sum += std::pow(now - std::exchange(earlier[k], now), 2);
      }
    }
  });
  const double size =
      std::max(iteration_->measured().disturbance, 1e-11 * std::sqrt(mesh_.domain.grid.size()));
  if (state_.has_earlier != 0) state_.order_change = std::sqrt(change[0]) / size;
  const bool met = state_.has_earlier != 0 && state_.order_change <= *options.tolerance;
  state_.has_earlier = 0;
  if (met || state_.order.order >= options.max) return false;
  Field solved = field().at_order(state_.order.order);
  state_.order.order = std::min(options.max, state_.order.order + options.step);
  state_.has_earlier = 1;
  rediscretise(solved);
  return true;
}

// The loads must not fall to nothing in between, so the new discretisation is swept once.
void SteadySolver::rediscretise(const Field& field) {
  discretise(field);
  set_dilution(state_.dilution);
  keep_iterate();
  fallback_dilution_ = 0;
  wanted_ = iteration_->holdings.measure(iteration_->latest());
  iteration_->tally({}, true);
  take_stock();
}

void SteadySolver::give_up(const std::string& why) const {
  throw Unfinished(fmt::format(
      "the steady iteration has not converged: the residual is {:.3g}, against steady.tolerance = "
      "{}, {}. The last iterate is stored. If the residual in history.csv is still falling, raise "
      "steady.max_iterations and use --resume; if not, try more space.elements, a higher "
      "velocity.order, or a better first guess in [[initial]]",
      state_.residual, problem_.steady.value().tolerance, why));
}

}  // namespace rarefy
