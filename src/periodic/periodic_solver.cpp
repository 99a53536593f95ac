#include "periodic/periodic_solver.hpp"

#include <fmt/core.h>

#include "adapt/indicator.hpp"
#include "rarefy/error.hpp"
#include "support/stopwatch.hpp"

namespace rarefy {
namespace {

constexpr int most_halvings = 12;

std::string remedies(const Problem& problem, const Grid& grid) {
  return fmt::format("Try a smaller {}, a higher velocity.order{}{}",
                     problem.time.step ? "time.step" : "time.cfl",
                     problem.scale.enabled ? "" : ", adapt.scale.enabled = true",
                     grid.homogeneous() ? "" : ", or more space.points");
}

}  // namespace

PeriodicSolver::PeriodicSolver(const Problem& problem, const Domain& domain, Solution start)
    : problem_(problem),
      domain_(domain),
      state_(start.state),
      field_(std::move(start.field)),
      equation_(problem, domain, state_.frame, seconds_),
      integrator_(equation_, field_),
      control_(problem.time, domain.grid.homogeneous(), problem.knudsen),
      inputs_(problem.signals, problem.time.end),
      diagnostician_(domain) {
  equation_.set_order(field_.order());
  rescaler_.emplace(domain_, field_.order());
  examine();
  if (state_.step == 0 && state_.echo.largest_variation == 0) follow_echo(0);
  seconds_ = {};
}

void PeriodicSolver::march(const std::function<bool()>& go_on, double limit) {
  while (!finished() && state_.time < limit) {
    step(limit);
    if (!go_on()) return;
  }
}

std::string PeriodicSolver::scheme() const {
  return explain_scheme(problem_.time, last_scheme_ ? *last_scheme_ : next_step().scheme);
}

std::string PeriodicSolver::usual_scheme() const {
  const Scheme explicit_scheme = explicit_scheme_for(domain_.grid.homogeneous());
  const Scheme usual = 2 * state_.implicit_steps > state_.step ? Scheme::imex : explicit_scheme;
  return name_of(problem_.time.scheme.value_or(usual));
}

void PeriodicSolver::step(double limit) {
  const double largest_density = diagnostics_.largest_density;
  while (true) {
    const State before = state_;
    advance(next_step(limit));
    examine();
    adapt_scale();
    const OrderState order = choose_order();
    const bool repeat = problem_.order.tolerance && order.order > field_.order();
    if (repeat) {
      integrator_.roll_back();
      state_ = before;
      diagnostics_.largest_density = largest_density;
    }
    set_order(order);
    if (!repeat) return follow_echo(state_.step_size);
  }
}

Step PeriodicSolver::next_step(double limit) const {
  const double output = problem_.outputs.next(state_.time);
  const auto toward = [&](double target) {
    return control_.next(state_.time, target, output - problem_.outputs.previous(state_.time),
                         rates(), state_.stiffness);
  };
  const Step step = toward(std::min(output, limit));
  if (!problem_.acceleration_varies || problem_.time.step) return step;
  const double resolved = inputs_.limit(state_.time, step.size, 1e-6);
  return resolved < step.size ? toward(state_.time + resolved) : step;
}

void PeriodicSolver::advance(Step step) {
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
  if (!(step.end_time > state_.time)) {
    throw RunError(
        fmt::format("at t = {:.6g}, step {}: the step of {:.3g} is too short to advance "
                    "the time. Check gas.knudsen there",
                    state_.time, state_.step + 1, step.size));
  }
  equation_.drift(field_, step.size);
  last_scheme_ = step.scheme;
  state_.time = step.end_time;
  state_.step += 1;
  state_.step_size = step.size;
  state_.stiffness = step.stiffness;
  state_.implicit_steps += step.scheme == Scheme::imex ? 1 : 0;
}

void PeriodicSolver::examine() {
  const ScopedTimer timer(seconds_.diagnostics);
  diagnostics_ = diagnostician_.examine(field_, state_.frame);
  indicator_ = indicator_at(diagnostics_.degree_energies, field_.order());
  if (diagnostics_.fault.empty()) return;
  throw RunError(fmt::format("at t = {:.6g}, step {}: {}. {}", state_.time, state_.step,
                             diagnostics_.fault, remedies(problem_, domain_.grid)));
}

// At the start, what the series leaves out is taken to be half of its two highest degrees. On its
// way down an error is damped at about half of the fastest rate.
void PeriodicSolver::follow_echo(double elapsed) {
  if (domain_.grid.homogeneous()) return;
  const ScopedTimer timer(seconds_.diagnostics);
  const Ripples ripples = diagnostician_.ripples(field_);
  const int beyond = field_.order() + 1;
  const double path = elapsed / state_.frame.scale;
  Echo& echo = state_.echo;
  echo.largest_variation =
      std::max({echo.largest_variation, ripples.low_variation, 1e-12 * ripples.mean_density});
  echo.emit(
      beyond, ripples.top_wavenumber,
      elapsed > 0 ? std::sqrt(beyond) * ripples.top_gradient * path : ripples.top_variation / 2);
  echo.advance(path, control_.stiffness(state_.time - elapsed, elapsed,
                                        equation_.rates(ripples.mean_density)) /
                         2);
}

void PeriodicSolver::adapt_scale() {
  if (!problem_.scale.enabled) return;
  const ScopedTimer timer(seconds_.adaptation);
  const int exponent = state_.scale.exponent;
  rescaler_->adapt(problem_.scale, indicator_, state_.scale, field_);
  if (state_.scale.exponent == exponent) return;
  state_.frame.scale = state_.scale.scale(problem_.scale);
  indicator_ = state_.scale.reference;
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
  field_ = field_.at_order(order.order);
  equation_.set_order(order.order);
  rescaler_.emplace(domain_, order.order);
  indicator_ = indicator_at(diagnostics_.degree_energies, order.order);
}

}  // namespace rarefy
