#include "periodic/periodic_solver.hpp"

#include <fmt/core.h>

#include "adapt/indicator.hpp"
#include "rarefy/error.hpp"
#include "stepping/cash_karp.hpp"
#include "support/stopwatch.hpp"

namespace rarefy {
namespace {

constexpr int most_halvings = 12;

// While `auto` keeps to other schemes, its hope of the exponential one grows by this a step.
constexpr double hope = 1.004;

double field_bytes(const Domain& domain, int order) {
  return 8.0 * static_cast<double>(domain.slab.block * domain.grid.plane_size() *
                                   Field::stride_of(order));
}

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
      memory_(problem.memory + work_fields(Scheme::rk3) * field_bytes(domain, field_.order())),
      control_(problem.time, domain.grid.homogeneous(), problem.knudsen),
      error_control_(problem.time),
      inputs_(problem.signals, problem.time.end),
      diagnostician_(domain, problem.gas_constant) {
  equation_.set_order(field_.order());
  rescaler_.emplace(domain_, field_.order());
  examine();
  if (state_.step == 0 && state_.echo.largest_variation == 0) follow_echo(0);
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
  const Scheme latest = last_scheme_ ? *last_scheme_ : next_step().scheme;
  if (latest == Scheme::rk3 && problem_.time.may_be_exponential(false) && !exponential_fits())
    return "rk3 (auto: exponential steps do not fit in memory)";
  return explain_scheme(problem_.time, latest);
}

std::string PeriodicSolver::usual_scheme() const {
  const std::int64_t others = state_.step - state_.exponential_steps;
  if (problem_.time.must_be_exponential() || state_.exponential_steps > others)
    return name_of(Scheme::exponential);
  const Scheme explicit_scheme = explicit_scheme_for(domain_.grid.homogeneous());
  const Scheme usual = 2 * state_.implicit_steps > others ? Scheme::imex : explicit_scheme;
  return name_of(problem_.time.scheme.value_or(usual));
}

bool PeriodicSolver::step(double limit) {
  const double largest_density = diagnostics_.largest_density;
  const double indicator = indicator_;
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
      diagnostics_.largest_density = largest_density;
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
  const OrderOptions& options = problem_.order;
  const double threshold = std::max(options.high * before.order.reference, options.floor_high);
  if (order_rises && !options.tolerance && indicator_ > 1.2 * threshold)
    share = std::min(share, (1.1 * threshold - first_indicator) / (indicator_ - first_indicator));
  const double cfl_share = 0.5 / (state_.step_size * rates().transport);
  return std::max({share, 0.3, cfl_share});
}

Step PeriodicSolver::limited_step(double limit) const {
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

Step PeriodicSolver::exponential_step(double limit) const {
  const double time = state_.time;
  const double target = std::min(problem_.outputs.next(time), limit);
  const double left = target - time;
  double size = std::min(left, problem_.time.step.value_or(left));
  if (!problem_.time.step) {
    const double stable = cash_karp::real_reach * problem_.knudsen(time) / rates().collision;
    size = ErrorControl::fitted(std::min(state_.proposed_step, stable), left);
    size = inputs_.limit(time, size, 1e-4);
    while (control_.stiffness(time, size, rates()) > 1.1 * cash_karp::real_reach) size /= 2;
  }
  const bool lands = size * (1 + 1e-6) >= left;
  // An implicit step that follows starts gently.
  return {Scheme::exponential, lands ? left : size, lands ? target : time + size, 0};
}

bool PeriodicSolver::exponential_fits() const {
  return field_bytes(domain_, field_.order()) +
             Exponential::bytes(domain_.grid, domain_.ranks.size(), field_.order(),
                                equation_.has_sources()) <=
         memory_;
}

Step PeriodicSolver::next_step(double limit) const {
  if (problem_.time.must_be_exponential()) return exponential_step(limit);
  const Step limited = limited_step(limit);
  // Where a force balances the pressure, only the other schemes keep the gas exactly at rest.
  if (!problem_.time.may_be_exponential(domain_.grid.homogeneous()) ||
      !problem_.acceleration_is_uniform || limited.scheme == Scheme::imex || !exponential_fits()) {
    return limited;
  }
  const int order = field_.order();
  const auto& tables = problem_.tables;
  const double sources =
      tables ? collision_cost(order, tables->order(), tables->gamma(), state_.symmetry)
             : (problem_.acceleration ? 0 : -1);
  const Step step = exponential_step(limit);
  return step.size > exponential_cost(domain_.grid.dimensions, order, sources) * limited.size
             ? step
             : limited;
}

void PeriodicSolver::propose_first_step() {
  const double speed = largest_speed(field_.order());
  const double rate = rates().collision / problem_.knudsen(state_.time) +
                      problem_.largest_acceleration * state_.frame.scale * speed;
  const double frequency = diagnostician_.wavenumber(field_) * speed / state_.frame.scale;
  state_.proposed_step = std::min(1e300, error_control_.first(frequency, rate));
}

PeriodicSolver::Attempt PeriodicSolver::advance_exponentially(const Step& step) {
  require_progress(step);
  Field& result = integrator_.result_for(Scheme::exponential);
  if (!exponential_)
    exponential_.emplace(domain_, field_.order(), equation_, state_.frame, seconds_);
  const auto estimate = exponential_->step(state_.time, step.size, field_, result, interrupted_);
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
  state_.exponential_steps += step.scheme == Scheme::exponential ? 1 : 0;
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
                             diagnostics_.fault, remedies(problem_, domain_.grid, last_scheme_)));
}

// Within a long step a wave may rise to the highest degree and leave it again. Collisions are then
// weak, so flying back shows the states on the way, as far as their errors can still arrive.
void PeriodicSolver::follow_echo(double elapsed) {
  if (domain_.grid.homogeneous()) return;
  const auto ripples_of = [&](const Field& field) {
    const ScopedTimer timer(seconds_.diagnostics);
    return diagnostician_.ripples(field);
  };
  const Ripples now = ripples_of(field_);
  const double unit = state_.frame.scale / now.top_wavenumber;  // the time of a flight s = 1
  if (last_scheme_ != Scheme::exponential || elapsed < 2 * unit ||
      now.top_variation < 1e-9 * state_.echo.largest_variation) {
    return feed_echo(now, state_.time, elapsed, last_scheme_ == Scheme::exponential);
  }
  Field& earlier = integrator_.result_for(Scheme::exponential);
  if (!exponential_)
    exponential_.emplace(domain_, field_.order(), equation_, state_.frame, seconds_);
  const double window = std::min(elapsed, 2 * (std::sqrt(field_.order()) + 4) * unit);
  state_.echo.advance((elapsed - window) / state_.frame.scale, 0);
  const double samples = std::ceil(window / unit / 1.5);
  for (auto i = static_cast<int>(samples) - 1; i > 0; --i) {
    exponential_->fly(-window * i / samples, field_, earlier);
    feed_echo(ripples_of(earlier), state_.time - window * i / samples, window / samples, false);
  }
  feed_echo(now, state_.time, window / samples, false);
}

// At the start, what the series leaves out is taken to be half of its two highest degrees. On its
// way down an error is damped at about half of the fastest rate. If it `grew`, the ripples are
// those of the end, and not of the whole time.
void PeriodicSolver::feed_echo(const Ripples& ripples, double time, double elapsed, bool grew) {
  const int beyond = field_.order() + 1;
  Echo& echo = state_.echo;
  echo.largest_variation =
      std::max({echo.largest_variation, ripples.low_variation, 1e-12 * ripples.mean_density});
  const double flight = ripples.top_wavenumber * elapsed / state_.frame.scale;
  const double parcels = std::clamp(std::ceil(flight / Echo::parcel_spacing), 1.0, 16.0);
  const double path = elapsed / state_.frame.scale / parcels;
  const double collisions =
      control_.stiffness(time - elapsed, elapsed, equation_.rates(ripples.mean_density));
  for (int i = 0; i < static_cast<int>(parcels); ++i) {
    const double gradient = ripples.top_gradient * (grew ? (i + 1) / parcels : 1);
    echo.emit(beyond, ripples.top_wavenumber,
              elapsed > 0 ? std::sqrt(beyond) * gradient * path : ripples.top_variation / 2);
    echo.advance(path, collisions / parcels / 2);
  }
}

void PeriodicSolver::adapt_scale() {
  if (!problem_.scale.enabled) return;
  const ScopedTimer timer(seconds_.adaptation);
  const int exponent = state_.scale.exponent;
  rescaler_->adapt(problem_.scale, indicator_, last_scheme_ == Scheme::exponential, state_.scale,
                   field_);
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
  exponential_.reset();
  field_ = field_.at_order(order.order);
  equation_.set_order(order.order);
  rescaler_.emplace(domain_, order.order);
  indicator_ = indicator_at(diagnostics_.degree_energies, order.order);
}

}  // namespace rarefy
