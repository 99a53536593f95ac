#include "periodic/periodic_solver.hpp"

#include <fmt/format.h>

#include "adapt/indicator.hpp"
#include "rarefy/error.hpp"
#include "support/stopwatch.hpp"

namespace rarefy {
namespace {

constexpr int most_halvings = 12;

// While `auto` keeps to other schemes, its hope of the exponential one grows by this a step.
constexpr double hope = 1.004;

std::string remedies(const Problem& problem, const Grid& grid, std::optional<Scheme> scheme = {}) {
  const char* const size = scheme == Scheme::exponential ? "time.tolerance" : "time.cfl";
  return fmt::format("Try a smaller {}, a higher velocity.order{}{}",
                     problem.time.step ? "time.step" : size,
                     problem.scale.enabled ? "" : ", adapt.scale.enabled = true",
                     grid.homogeneous() ? "" : ", or more space.points");
}

}  // namespace

PeriodicSolver::PeriodicSolver(const Problem& problem, const Domain& domain, Solution start)
    : problem_(problem),
      domain_(domain),
      state_(start.state),
      field_(std::move(start.field)),
      equation_(problem, domain, state_.frame, state_.symmetry, seconds_),
      integrator_(equation_, field_),
      chooser_(problem, domain, state_),
      error_control_(problem.time),
      diagnostician_(domain, problem.gas_constant),
      echo_watch_(diagnostician_, equation_, chooser_.control(), state_, seconds_) {
  equation_.set_order(field_.order());
  rescaler_.emplace(domain_, field_.order());
  examine();
  if (state_.step == 0 && state_.periodic.echoes[0].largest_variation == 0) follow_echo(0);
  if (state_.proposed_step == 0 && problem.time.may_be_exponential(domain.grid.homogeneous()))
    propose_first_step();
  seconds_ = {};
}

void PeriodicSolver::march(const std::function<bool()>& go_on, double limit) {
  while (!finished() && state_.time < limit) {
    if (!step(limit) || !go_on()) return;
  }
}

std::string PeriodicSolver::scheme() const {
  return chooser_.explain(last_scheme_ ? *last_scheme_ : next_step().scheme);
}

bool PeriodicSolver::step(double limit) {
  const std::vector<double> largest_densities = diagnostics_.largest_densities;
  const double indicator = indicator_;
  state_.time = chooser_.start();
  while (true) {
    const State before = state_;
    const Step step = next_step(limit);
    if (step.scheme != Scheme::exponential) {
      advance(step);
    } else if (const Attempt attempt = advance_exponentially(step); attempt != Attempt::taken) {
      if (attempt == Attempt::rejected) continue;
      examine();
      return false;
    }
    examine();
    const double unadapted = indicator_;
    adapt_scale();
    const OrderState order = choose_order();
    const bool rises = order.order > field_.order();
    const double share = share_for_adaptation(before, indicator, unadapted, rises);
    const bool too_long = share < 0.8;
    const bool repeat = too_long || (rises && problem_.order.tolerance);
    if (repeat) {
      integrator_.roll_back();
      state_ = before;
      equation_.set_largest_densities(diagnostics_.largest_densities = largest_densities);
    }
    state_.proposed_step = std::min(state_.proposed_step, share * step.size);
    if (too_long) continue;
    set_order(order);
    if (repeat) continue;
    follow_echo(state_.step_size);
    return true;
  }
}

// The scale and the order follow the gas only between steps. This is the share of the last step
// over which they would have kept up: the indicator gains little by the change of scale, and
// passes the threshold of the paper's order rule by little.
double PeriodicSolver::share_for_adaptation(const State& before, double first_indicator,
                                            double unadapted, bool order_rises) const {
  constexpr double largest_gain = 0.008;
  if (last_scheme_ != Scheme::exponential || problem_.time.step) return HUGE_VAL;
  double share =
      unadapted > indicator_ ? std::sqrt(largest_gain / (unadapted - indicator_)) : HUGE_VAL;
  const double threshold = raising_threshold(problem_.order, before.order);
  if (order_rises && !problem_.order.tolerance && indicator_ > 1.2 * threshold)
    share = std::min(share, (1.1 * threshold - first_indicator) / (indicator_ - first_indicator));
  const double cfl_share = 0.5 / (state_.step_size * rates().transport);
  return std::max({share, 0.3, cfl_share});
}

Exponential& PeriodicSolver::exponential() {
  if (!exponential_)
    exponential_.emplace(domain_, field_.order(), problem_.composition, equation_, state_.frame,
                         seconds_);
  return *exponential_;
}

void PeriodicSolver::propose_first_step() {
  const double speed = largest_speed(field_.order());
  const double rate = rates().collision / problem_.knudsen(state_.time) +
                      problem_.largest_acceleration * state_.frame.scale *
                          std::sqrt(problem_.composition.heaviest()) * speed;
  const double frequency = diagnostician_.wavenumber(field_) * speed /
                           (state_.frame.scale * std::sqrt(problem_.composition.lightest()));
  state_.proposed_step = std::min(1e300, error_control_.first(frequency, rate));
}

PeriodicSolver::Attempt PeriodicSolver::advance_exponentially(const Step& step) {
  require_progress(step);
  Field& result = integrator_.result_for(Scheme::exponential);
  const auto estimate = exponential().step(state_.time, step.size, field_, result, interrupted_);
  if (!estimate) return Attempt::interrupted;
  const double excess =
      problem_.time.step
          ? 0
          : error_control_.excess(estimate->error, estimate->disturbance, estimate->size);
  const double proposed = ErrorControl::after(step.size, excess);
  // A step that was cut short for other reasons says nothing against a longer one.
  const bool was_easy = proposed > 4 * step.size;
  state_.proposed_step = was_easy ? std::max(state_.proposed_step, proposed) : proposed;
  if (!(excess <= 1)) return Attempt::rejected;
  integrator_.accept();
  count(step);
  return Attempt::taken;
}

void PeriodicSolver::advance(Step step) {
  exponential_.reset();
  equation_.begin_step(state_.time);
  for (int halvings = 0; !integrator_.step(step.scheme, state_.time, step.size); ++halvings) {
    if (halvings == most_halvings) {
      throw RunError(fmt::format(
          "at t = {:.6g}, step {}: the implicit collision solve did not converge, even with a step "
          "of {:.3g}. {}; or use time.scheme = \"rk3\"",
          state_.time, state_.step + 1, step.size, remedies(problem_, domain_.grid)));
    }
    step = {step.scheme, step.size / 2, state_.time + step.size / 2, step.stiffness / 2};
  }
  require_progress(step);
  equation_.drift(field_, step.size);
  state_.proposed_step = std::min(1e300, hope * state_.proposed_step);
  count(step);
}

void PeriodicSolver::require_progress(const Step& step) const {
  if (step.end_time > state_.time) return;
  throw RunError(
      fmt::format("at t = {:.6g}, step {}: the step of {:.3g} is too short to advance "
                  "the time. Check gas.knudsen there",
                  state_.time, state_.step + 1, step.size));
}

void PeriodicSolver::count(const Step& step) {
  last_scheme_ = step.scheme;
  state_.periodic.exponential_steps += step.scheme == Scheme::exponential ? 1 : 0;
  state_.time = step.end_time;
  state_.step += 1;
  state_.step_size = step.size;
  state_.periodic.stiffness = step.stiffness;
  state_.implicit_steps += step.scheme == Scheme::imex ? 1 : 0;
}

void PeriodicSolver::examine() {
  const ScopedTimer timer(seconds_.diagnostics);
  diagnostics_ = diagnostician_.examine(field_, state_.frame);
  equation_.set_largest_densities(diagnostics_.largest_densities);
  indicator_ = indicator_at(diagnostics_.degree_energies, field_.order());
  if (diagnostics_.fault.empty()) return;
  throw RunError(fmt::format("at t = {:.6g}, step {}: {}. {}", state_.time, state_.step,
                             diagnostics_.fault, remedies(problem_, domain_.grid, last_scheme_)));
}

double PeriodicSolver::echo_error() const {
  double worst = 0;
  for (const Echo& echo : state_.periodic.echoes) worst = std::max(worst, echo.error());
  return worst;
}

void PeriodicSolver::follow_echo(double elapsed) {
  if (domain_.grid.homogeneous()) return;
  if (last_scheme_ != Scheme::exponential) return echo_watch_.follow(field_, elapsed, nullptr);
  echo_watch_.follow(field_, elapsed, [this](double time) -> const Field& {
    Field& earlier = integrator_.result_for(Scheme::exponential);
    exponential().fly(time, field_, earlier);
    return earlier;
  });
}

void PeriodicSolver::adapt_scale() {
  if (!problem_.scale.enabled) return;
  const ScopedTimer timer(seconds_.adaptation);
  const int exponent = state_.periodic.scale.exponent;
  rescaler_->adapt(problem_.scale, indicator_, last_scheme_ == Scheme::exponential,
                   state_.periodic.scale, field_);
  if (state_.periodic.scale.exponent == exponent) return;
  state_.frame.scale = state_.periodic.scale.scale(problem_.scale);
  indicator_ = state_.periodic.scale.reference;
  if (!problem_.order.enabled) return;
  diagnostics_.degree_energies = diagnostician_.degree_energies(field_);
  indicator_ = indicator_at(diagnostics_.degree_energies, field_.order());
}

OrderState PeriodicSolver::choose_order() {
  if (!problem_.order.enabled) return state_.order;
  const ScopedTimer timer(seconds_.adaptation);
  const auto rule = problem_.order.tolerance ? hold_tolerance : adapt_order;
  return rule(problem_.order, state_.order,
              [this](int order) { return indicator_at(diagnostics_.degree_energies, order); });
}

void PeriodicSolver::set_order(const OrderState& order) {
  state_.order = order;
  if (order.order == field_.order()) return;
  const ScopedTimer timer(seconds_.adaptation);
  integrator_.release_work();
  exponential_.reset();
  field_ = field_.at_order(order.order);
  equation_.set_order(order.order);
  rescaler_.emplace(domain_, order.order);
  indicator_ = indicator_at(diagnostics_.degree_energies, order.order);
}

}  // namespace rarefy
