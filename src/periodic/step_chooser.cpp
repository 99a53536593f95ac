#include "periodic/step_chooser.hpp"

#include "periodic/exponential.hpp"
#include "stepping/cash_karp.hpp"
#include "stepping/error_control.hpp"

namespace rarefy {

// Where a force balances the pressure, only the other schemes keep the gas exactly at rest.
bool may_replace_by_exponential(const Problem& problem, const Grid& grid, Scheme scheme) {
  return problem.time.may_be_exponential(grid.homogeneous()) && problem.acceleration_is_uniform &&
         scheme != Scheme::imex;
}

StepChooser::StepChooser(const Problem& problem, const Domain& domain, const State& state)
    : problem_(problem),
      domain_(domain),
      state_(state),
      memory_(problem.spare_memory(state.order.order) + work_fields(Scheme::rk3) * field_bytes()),
      control_(problem.time, domain.grid.homogeneous(), problem.knudsen),
      inputs_(problem.signals, problem.events, problem.time.end) {}

Step StepChooser::next(const Rates& rates, double limit) const {
  Step step = cheapest(rates, std::min(limit, inputs_.next_stop(state_.time)));
  step.end_time =
      TimeResolution::arrival(step.end_time, std::min(limit, problem_.outputs.next(state_.time)));
  return step;
}

Step StepChooser::cheapest(const Rates& rates, double limit) const {
  if (problem_.time.must_be_exponential()) return exponential_step(rates, limit);
  const Step limited = limited_step(rates, limit);
  if (!may_replace_by_exponential(problem_, domain_.grid, limited.scheme) || !exponential_fits())
    return limited;
  const int order = state_.order.order;
  const auto& tables = problem_.tables;
  const double sources =
      tables ? problem_.composition.count() *
                   collision_cost(order, tables->order(), tables->of(0, 0).gamma(), state_.symmetry)
             : (problem_.acceleration ? 0 : -1);
  const Step step = exponential_step(rates, limit);
  return step.size > exponential_cost(domain_.grid.dimensions, order, sources) * limited.size
             ? step
             : limited;
}

std::string StepChooser::explain(Scheme scheme) const {
  if (scheme == Scheme::rk3 && may_replace_by_exponential(problem_, domain_.grid, scheme) &&
      !exponential_fits()) {
    return "rk3 (auto: exponential steps do not fit in memory)";
  }
  return explain_scheme(problem_.time, scheme);
}

Scheme StepChooser::usual_scheme() const {
  const std::int64_t others = state_.step - state_.periodic.exponential_steps;
  if (problem_.time.must_be_exponential() || state_.periodic.exponential_steps > others)
    return Scheme::exponential;
  const Scheme explicit_scheme = explicit_scheme_for(domain_.grid.homogeneous());
  return problem_.time.scheme.value_or(2 * state_.implicit_steps > others ? Scheme::imex
                                                                          : explicit_scheme);
}

Step StepChooser::limited_step(const Rates& rates, double limit) const {
  const double output = problem_.outputs.next(state_.time);
  const auto toward = [&](double target) {
    return control_.next(state_.time, target, output - problem_.outputs.previous(state_.time),
                         rates, state_.periodic.stiffness);
  };
  const Step step = toward(std::min(output, limit));
  if (!problem_.acceleration_varies || problem_.time.step) return step;
  const double resolved = inputs_.limit(state_.time, step.size, 1e-6);
  return resolved < step.size ? toward(state_.time + resolved) : step;
}

Step StepChooser::exponential_step(const Rates& rates, double limit) const {
  const double time = state_.time;
  const double target = std::min(problem_.outputs.next(time), limit);
  const double left = target - time;
  double size = std::min(left, problem_.time.step.value_or(left));
  if (!problem_.time.step) {
    const double stable = cash_karp::real_reach * problem_.knudsen(time) / rates.collision;
    size = ErrorControl::fitted(std::min(state_.proposed_step, stable), left);
    size = inputs_.limit(time, size, 1e-4);
    while (control_.stiffness(time, size, rates) > 1.1 * cash_karp::real_reach) size /= 2;
  }
  const bool lands = reaches(size, left);
  // An implicit step that follows starts gently.
  return {Scheme::exponential, lands ? left : size, lands ? target : time + size, 0};
}

bool StepChooser::exponential_fits() const {
  const bool has_sources = problem_.tables || problem_.acceleration;
  return field_bytes() + Exponential::bytes(domain_.grid, domain_.ranks.size(), state_.order.order,
                                            problem_.composition.parts(), has_sources) <=
         memory_;
}

double StepChooser::field_bytes() const {
  return 8.0 *
         static_cast<double>(domain_.slab.block * domain_.grid.plane_size() *
                             problem_.composition.parts() * Field::stride_of(state_.order.order));
}

}  // namespace rarefy
