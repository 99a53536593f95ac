#include "bounded/steady_solver.hpp"

#include <fmt/format.h>

#include <numeric>
#include <utility>

#include "adapt/rescaler.hpp"
#include "bounded/surface_faults.hpp"
#include "support/units.hpp"

namespace rarefy {
namespace {

constexpr double hottest_in_frame = 2;   // where the Hermite series diverges
constexpr double rough_tolerance = 0.1;  // for the thinner gases on the way
constexpr double thickest_unbalanced = 1000;
constexpr int low_stride = 24;  // as stored

using Obstacle = OrderError::Obstacle;

}  // namespace

SteadySolver::SteadySolver(const Problem& problem, const Domain& domain, const Solution& start)
    : BoundedSolver(problem, domain, start),
      wanted_(iteration_->totals.measure(iteration_->latest())),
      continuation_({state_.bounded.dilution, state_.bounded.drag}),
      earlier_low_(problem.order.tolerance
                       ? geometry_.points() * problem.composition.count() * low_stride
                       : 0) {
  if (start.guess) {
    iteration_->take_over({start.guess->at_order(state_.order.order)});
    iteration_->totals.restore(iteration_->iterate().data(), wanted_);
    iteration_->examine();
  }
  if (state_.bounded.iterations == 0 && state_.bounded.disturbance > strong_disturbance) {
    const double thickness = iteration_->thickness();
    if (!problem.has_guess) continuation_ = Continuation::from_guess(thickness);
    state_.bounded.safeguards.is_balanced = thickness > thickest_unbalanced ? 1 : 0;
    iteration_->source.set_safeguards(state_.bounded.safeguards);
  }
  enter_stage();
  keep_iterate();
  if (!problem.accuracy.climbs) state_.bounded.earlier_order = 0;
  if (!problem.order.tolerance) state_.bounded.has_earlier = 0;
  if (start.read_array) {
    if (state_.bounded.has_earlier != 0) start.read_array("earlier", earlier_low_);
    iteration_->tally({}, Iteration::Update::nothing);
    if (state_.bounded.earlier_order > 0) {
      earlier_ = readings_.observe(*iteration_);
      start.read_array("earlier_gas", earlier_.gas);
      start.read_array("earlier_surfaces", earlier_.surfaces);
    }
  }
  take_stock();
  if (state_.bounded.order_change >= 0 && problem.order.tolerance)
    measures_.indicator = state_.bounded.order_change;
  if (!is_solved(problem.steady.value(), problem.order, state_)) state_.bounded.settled = 0;
  seconds_ = {};
}

std::vector<StoredArray> SteadySolver::arrays() const {
  std::vector<StoredArray> list;
  add_parts("faces", faces(), list);
  if (problem_.order.tolerance) list.push_back({"earlier", earlier_low_});
  if (state_.bounded.earlier_order > 0)
    list.insert(list.end(),
                {{"earlier_gas", earlier_.gas}, {"earlier_surfaces", earlier_.surfaces}});
  add_wall_temperatures(list);
  return list;
}

void SteadySolver::march(const std::function<bool()>& go_on, double /*limit*/) {
  bool wanted = true;
  const auto after_sweep = [&] {
    wanted = go_on();
    return wanted && has_sweeps_left();
  };
  while (wanted && !finished()) {
    if (!has_sweeps_left() && !descend())
      give_up(fmt::format("after steady.max_iterations = {} sweeps",
                          problem_.steady.value().max_iterations));
    const Iteration::Outcome outcome = solve(after_sweep);
    if (outcome == Iteration::Outcome::diverged) fall_back();
    if (outcome != Iteration::Outcome::converged) continue;

    bool was_interrupted = false;
    if (!continuation_.has_arrived()) {
      thicken();
    } else if (widen_frame() || retune_units() || raise_order()) {
      state_.bounded.order_error = {};
    } else if (should_climb()) {
      climb();
    } else {
      was_interrupted = !settle();
    }
    if (state_.bounded.order_change >= 0 && problem_.order.tolerance)
      measures_.indicator = state_.bounded.order_change;
    after_sweep();
    if (was_interrupted) return;
  }
}

// A rung that is rough enough to be judged, and falls short, counts as converged.
Iteration::Outcome SteadySolver::solve(const std::function<bool()>& go_on) {
  const AccuracyOptions& accuracy = problem_.accuracy;
  const bool has_arrived = continuation_.has_arrived();
  double judged_at =
      accuracy.climbs && has_arrived ? OrderCheck::tolerance_share * accuracy.target.value() : 0;
  double tolerance = has_arrived ? problem_.steady.value().tolerance : rough_tolerance;
  if (judged_at > 0) tolerance = std::min(tolerance, judged_at);
  Iteration::Task task{tolerance, wanted_};
  task.patience = 5;
  task.impatient_above = Continuation::easy_thickness;
  task.drag = state_.bounded.drag;
  bool falls_short = false;
  const Iteration::Outcome outcome = iteration_->solve(task, [&] {
    if (iteration_->residual() <= judged_at) {
      judged_at = 0;
      falls_short = !has_skipped_rungs() && should_climb();
      if (falls_short) return false;
    }
    count_sweep();
    return go_on();
  });
  if (outcome != Iteration::Outcome::converged && !falls_short) return outcome;
  count_sweep();
  return Iteration::Outcome::converged;
}

bool SteadySolver::has_sweeps_left() const {
  return state_.bounded.iterations - state_.bounded.earlier_iterations <
         problem_.steady.value().max_iterations;
}

void SteadySolver::count_sweep() {
  state_.step = ++state_.bounded.iterations;
  state_.bounded.residual = iteration_->residual();
  take_stock();
}

void SteadySolver::enter_stage() {
  state_.bounded.dilution = continuation_.stage().dilution;
  state_.bounded.drag = continuation_.stage().drag;
  iteration_->set_time(0, state_.bounded.dilution);
  scheme_ = "steady, by " + iteration_->plan(iteration_->thickness()).describe();
  if (state_.bounded.dilution > 1)
    scheme_ += fmt::format(", by way of a gas {:.3g} times thinner", state_.bounded.dilution);
}

void SteadySolver::keep_iterate() {
  fallback_ = Buffer(iteration_->space.size());
  std::copy_n(iteration_->latest(), fallback_.size(), fallback_.data());
}

void SteadySolver::thicken() {
  static_cast<void>(widen_frame());
  keep_iterate();
  continuation_.advance();
  enter_stage();
}

void SteadySolver::fall_back() {
  if (!continuation_.retreat(iteration_->thickness())) {
    if (descend()) return;
    give_up("and neither damping nor a start from thinner gas has helped");
  }
  std::copy_n(fallback_.data(), fallback_.size(), iteration_->iterate().data());
  iteration_->examine();
  enter_stage();
}

bool SteadySolver::widen_frame() {
  if (!problem_.scale.enabled) return false;
  const PhaseTimer timer(seconds_, &Timings::adaptation);
  double hottest = 0;
  for (Index site = 0; site < std::ssize(geometry_.sites); ++site) {
    const Conditions& given = iteration_->space.walls(0).conditions(site);
    if (given.heat_flux > 0 || given.radiance > 0)
      hottest = std::max(hottest, iteration_->space.walls(0).temperature(site, {}) *
                                      std::pow(state_.frame.scale, 2));
  }
  for (Index element = 0; element < geometry_.count() && problem_.tables; ++element) {
    const Contents::Low c = iteration_->space.mean_of(iteration_->latest(), element).whole;
    if (c[0] < iteration_->measured().least_density) continue;
    hottest = std::max(hottest, relative_temperature(c) +
                                    (c[1] * c[1] + c[2] * c[2] + c[3] * c[3]) / (3 * c[0] * c[0]));
  }
  hottest = geometry_.domain.ranks.max(hottest);
  // A force heats the gas more at each stage, which no face has foretold.
  const bool heats_on = problem_.acceleration && !continuation_.has_arrived();
  if (!(hottest > (heats_on ? 0.65 : 1) * hottest_in_frame)) return false;

  const double ratio = 1 / std::sqrt(0.6 * std::min(hottest, 4 * hottest_in_frame));
  Field rescaled = field().at_order(state_.order.order);
  Rescaler(geometry_.domain, rescaled.order()).rescale(rescaled, ratio);
  state_.frame.scale *= ratio;
  state_.bounded.has_earlier = 0;
  rediscretise({std::move(rescaled)});
  return true;
}

// A species that is far from its unit would be solved too roughly, or would hide the others.
bool SteadySolver::retune_units() {
  constexpr double far = 30;
  constexpr double least_trusted = 1e-4;
  const Discretisation& space = iteration_->space;
  const std::vector<double>& densities = iteration_->measured().densities;
  double whole = 0;
  for (int s = 0; s < space.count(); ++s) whole += space.species[s].number * densities[s];
  std::vector<double> shares = state_.bounded.density_shares;
  bool is_far = false;
  for (int s = 0; s < space.count() && space.count() > 1 && whole > 0; ++s) {
    if (!space.is_present(s)) continue;
    is_far = is_far || !(densities[s] > 1 / far && densities[s] < far);
    shares[s] *= std::max(densities[s], least_trusted);
  }
  if (!is_far) return false;
  const PhaseTimer timer(seconds_, &Timings::adaptation);
  Field now = field().at_order(state_.order.order);
  const double sum = std::reduce(shares.begin(), shares.end());
  for (double& share : shares) share = std::max(share / sum, BoundedState::absent_share);
  state_.bounded.density_unit *= sum;
  state_.bounded.density_shares = shares;
  state_.bounded.has_earlier = 0;
  rediscretise({std::move(now)});
  return true;
}

// The jump makes the indicator fall too slowly to go by, so the orders are compared instead.
bool SteadySolver::raise_order() {
  const OrderOptions& options = problem_.order;
  if (!options.tolerance) return false;
  const PhaseTimer timer(seconds_, &Timings::adaptation);
  const Discretisation& space = iteration_->space;
  const std::vector<double> change = geometry_.sum(1, [&](Index element, double* sum) {
    for (int i = 0; i < space.points * space.count(); ++i) {
      double* const earlier =
          &earlier_low_[(element * space.points * space.count() + i) * low_stride];
      for (std::size_t k = 0; k < space.contents.low_positions.size(); ++k) {
        const double now = space.at(iteration_->latest(), element, i / space.count(),
                                    i % space.count())[space.contents.low_positions[k]];
        *sum += std::pow(now - std::exchange(earlier[k], now), 2);
      }
    }
  });
  const double size =
      std::max(iteration_->measured().disturbance, 1e-11 * iteration_->space.norm_of_one());
  if (state_.bounded.has_earlier != 0) state_.bounded.order_change = std::sqrt(change[0]) / size;
  const bool met =
      state_.bounded.has_earlier != 0 && state_.bounded.order_change <= *options.tolerance;
  state_.bounded.has_earlier = 0;
  if (met || state_.order.order >= options.max) return false;
  state_.order.order = std::min(options.max, state_.order.order + options.step);
  state_.bounded.has_earlier = 1;
  rediscretise(iteration_->hand_over());
  return true;
}

OrderCheck SteadySolver::check() {
  return {problem_, state_, readings_, *iteration_, interrupted_};
}

bool SteadySolver::has_skipped_rungs() const {
  return state_.bounded.earlier_order == 0 &&
         state_.order.order > first_rung(state_.bounded.disturbance);
}

// Measures the present rung against the one before, unless the climb has had to come back to it.
bool SteadySolver::should_climb() {
  OrderError& error = state_.bounded.order_error;
  if (!problem_.accuracy.climbs || error.obstacle == Obstacle::no_convergence) return false;
  const PhaseTimer timer(seconds_, &Timings::order_check);
  OrderCheck checks = check();
  error = {};
  if (has_skipped_rungs()) error = checks.against_skipped_rung();
  if (state_.bounded.earlier_order > 0)
    error = checks.against_rung(earlier_, state_.bounded.earlier_order);
  if (checks.was_interrupted()) {
    error = {};
    return false;
  }
  if (error.is_measured() && error.weighed <= problem_.accuracy.target.value()) return false;
  const int order = state_.order.order;
  if (order >= problem_.order.max) {
    error.obstacle = Obstacle::highest_order;
  } else if (!iteration_->has_room_at(next_rung(order, problem_.order.max))) {
    error.obstacle = Obstacle::memory;
  }
  return error.obstacle == Obstacle::none;
}

void SteadySolver::climb() {
  const PhaseTimer timer(seconds_, &Timings::adaptation);
  const OrderError& error = state_.bounded.order_error;
  state_.bounded.earlier_order = state_.order.order;
  state_.bounded.earlier_iterations = state_.bounded.iterations;
  state_.order.order = next_rung(state_.bounded.earlier_order, problem_.order.max);
  notices_.push_back({fmt::format(
      "Order     {}, from step {}{}", state_.order.order, state_.step,
      error.is_measured() ? fmt::format(": at {} the error may be {}", state_.bounded.earlier_order,
                                        percent(error.share))
                          : "")});
  earlier_ = readings_.observe(*iteration_);
  rediscretise(iteration_->hand_over());
}

// Goes back to the rung before, which is known to converge.
bool SteadySolver::descend() {
  if (state_.bounded.earlier_order == 0) return false;
  notices_.push_back({fmt::format("Order     {} again, from step {}: {} has not converged",
                                  state_.bounded.earlier_order, state_.step, state_.order.order)});
  state_.order.order = std::exchange(state_.bounded.earlier_order, 0);
  state_.bounded.earlier_iterations = state_.bounded.iterations;
  state_.bounded.order_error.obstacle = Obstacle::no_convergence;
  continuation_ = Continuation({1, state_.bounded.drag});
  rediscretise({iteration_->space.field_of(fallback_.data())});
  return true;
}

// Returns false if the run is stopped meanwhile.
bool SteadySolver::settle() {
  if (const std::string fault = impossible_demand(*iteration_); !fault.empty())
    throw Unfinished(fault);
  OrderError error = problem_.accuracy.climbs ? state_.bounded.order_error : OrderError();
  if (problem_.accuracy.target) {
    const PhaseTimer timer(seconds_, &Timings::order_check);
    OrderCheck checks = check();
    const Obstacle obstacle = error.obstacle;
    if (!error.is_measured()) error = checks.of_order();
    if (!checks.was_interrupted()) error.merge(checks.of_collision_order());
    if (!checks.was_interrupted()) error.merge(checks.of_directions());
    if (checks.was_interrupted()) return false;
    error.obstacle = obstacle;
    if (!error.is_measured()) {
      notices_.push_back(
          {"the error of the order could not be measured, since no solve at another "
           "converged. Compare with a run at another velocity.order",
           true});
    }
  }
  for (const std::string& fault :
       {pressure_lost_at_open_faces(*iteration_), gas_enters_by_outlet(*iteration_)}) {
    if (!fault.empty()) notices_.push_back({fault, true});
  }
  state_.bounded.order_error = error;
  state_.bounded.settled = 1;
  take_stock();
  return true;
}

// The loads must not fall to nothing in between, so the new discretisation is swept once.
void SteadySolver::rediscretise(const Iteration::Handover& start) {
  discretise(start);
  continuation_.forget_solution();
  enter_stage();
  keep_iterate();
  wanted_ = iteration_->totals.measure(iteration_->latest());
  iteration_->tally({}, Iteration::Update::all);
  iteration_->totals.restore(iteration_->iterate().data(), wanted_);
  iteration_->examine();
  take_stock();
}

void SteadySolver::give_up(const std::string& why) const {
  if (const std::string fault = impossible_demand(*iteration_);
      !fault.empty() && state_.bounded.iterations > 50)
    throw Unfinished("the steady iteration has not converged, and at its last iterate " + fault);
  throw Unfinished(fmt::format(
      "the steady iteration has not converged: the residual is {:.3g}, against steady.tolerance = "
      "{}, {}. The last iterate is stored. If the residual in history.csv is still falling, raise "
      "steady.max_iterations and use --resume; if not, try more space.elements, a higher "
      "velocity.order, or a better first guess in [[initial]]",
      state_.bounded.residual, problem_.steady.value().tolerance, why));
}

}  // namespace rarefy
