#include "bounded/iteration.hpp"

#include <cmath>
#include <utility>

#include "iteration/vectors.hpp"
#include "support/entries.hpp"

namespace rarefy {

Iteration::Iteration(const Problem& problem, const Geometry& geometry, const State& state,
                     const Orders& chosen, Timings& seconds)
    : orders(chosen),
      space(geometry, state, orders.order, orders.directions, problem.composition),
      source(problem, space, state, orders),
      totals(space, !problem.steady),
      problem_(problem),
      seconds_(seconds),
      disturbance_(state.bounded.disturbance),
      velocities_(
          space.parts() *
          geometry.region.sizes(orders.order, orders.directions, state.symmetry).velocities),
      memory_(problem.spare_memory(orders.order)),
      anderson_(geometry.domain.ranks, space.size(),
                Anderson::affordable_depth(
                    8.0 * static_cast<double>(geometry.domain.ranks.wrapping_sum(space.size())),
                    memory_ * geometry.domain.ranks.size() / 3)),
      trial_(space.size()),
      latest_(space.size()),
      swept_(problem.steady ? 0 : space.faces_start()) {}

void Iteration::set_time(double time, double dilution) {
  space.set_time(time);
  source.set_time(time, dilution);
  dilution_ = dilution;
}

void Iteration::examine() {
  const PhaseTimer timer(seconds_, &Timings::diagnostics);
  survey_ = survey(space, latest_.data());
}

// Collisions count only as far as a particle meets them within a stage.
double Iteration::thickness(double shift) const {
  const Geometry& geometry = space.geometry;
  const std::vector<double> sums = geometry.sum(2, [&](Index element, double* sum) {
    sum[0] += geometry.elements[element].volume;
    sum[1] += geometry.elements[element].volume * source.rate_in(latest_.data(), element);
  });
  return sums[1] / sums[0] / (shift + 1 / geometry.region.width);
}

// Its potential across the domain is much of the temperature. Plain sweeps would then diverge.
bool Iteration::has_strong_force() const {
  const double beta = space.frame.scale * std::sqrt(space.composition.heaviest());
  return problem_.steady &&
         problem_.largest_acceleration * beta * beta * space.geometry.region.width > 0.25;
}

CorrectionPlan Iteration::plan(double thickness) const {
  const Region& region = space.geometry.region;
  if (has_strong_force()) thickness = std::max(thickness, CorrectionPlan::always_thick);
  const auto conserved = std::ranges::count_if(
      space.low.invariants, [](const Contents::Invariant& one) { return !one.parts.empty(); });
  return {region,
          {space.low.count, static_cast<int>(conserved), velocities_,
           space.geometry.domain.ranks.size(), thickness, disturbance_ > strong_disturbance,
           memory_ / 2, lu_failed_, two_levels_failed_}};
}

// Thick steady gas amplifies the error of old factors.
bool Iteration::correction_is_stale(const Task& task) const {
  constexpr double shift_ratio = 1.6;
  const double allowed_drift = task.shift == 0 ? std::min(0.1, 20 / thickness_) : 0.1;
  if (!correction_) return plan(thickness(task.shift)).method != CorrectionPlan::Method::none;
  return (correction_->drift(latest_.data(), survey_.least_density) >= allowed_drift ||
          task.drag != correction_->drag() || dilution_ != linearised_dilution_ ||
          task.shift > shift_ratio * correction_->shift() ||
          correction_->shift() > shift_ratio * task.shift);
}

bool Iteration::has_other_correction() const {
  const CorrectionPlan chosen = plan(thickness_);
  return correction_ && (chosen.method != correction_->plan().method ||
                         chosen.coarse_degree > correction_->plan().coarse_degree);
}

void Iteration::prepare_correction(const Task& task) {
  const PhaseTimer timer(seconds_, &Timings::correction);
  thickness_ = thickness(task.shift);
  if (has_other_correction()) correction_.reset();
  const CorrectionPlan chosen = plan(thickness_);
  if (chosen.method == CorrectionPlan::Method::none) return;
  // Factors that have just served another order are kept until they prove too slow.
  const bool are_inherited = std::exchange(inherits_factors_, false);
  if (are_inherited) linearised_dilution_ = dilution_;
  if (correction_ && (are_inherited || !correction_is_stale(task))) return;
  if (!correction_)
    correction_.emplace(space, source, totals, Correction::factors_for(space, chosen));
  linearised_dilution_ = dilution_;
  source.find_rates(latest_.data(), task.shift);
  space.react(latest_.data());
  if (correction_->linearise(latest_.data(), task.shift, task.drag)) return;
  correction_.reset();
  bool& has_failed =
      chosen.method == CorrectionPlan::Method::two_level ? two_levels_failed_ : lu_failed_;
  if (!std::exchange(has_failed, true)) prepare_correction(task);
}

// Returns whether there is a better one to go on with.
bool Iteration::give_up_on_two_levels() {
  if (!correction_ || !correction_->struggles()) return false;
  return !std::exchange(two_levels_failed_, true) && has_other_correction();
}

void Iteration::sweep(const double* x, double* next, const Task& task) {
  {
    const PhaseTimer timer(seconds_, &Timings::collision);
    source.evaluate(x, task.shift);
  }
  const PhaseTimer timer(seconds_, &Timings::transport);
  space.react(x);
  const Index faces = space.faces_start();
  space.sweep({x, source.values(), source.rates().data(), x + faces, next, next + faces,
               task.earlier, task.shift, task.g});
}

void Iteration::tally(const Task& task, Update update) {
  sweep(latest_.data(), trial_.data(), task);
  if (update == Update::nothing) return;
  const Index first = update == Update::all ? 0 : space.faces_start();
  copy_entries(trial_.data() + first, space.size() - first, latest_.data() + first);
}

Iteration::Handover Iteration::hand_over() const {
  return {space.field_of(latest_.data()),
          orders.order >= 3 ? space.wall_unknowns(latest_.data()) : std::vector<double>(),
          correction_ && orders.order >= 3 ? correction_->factors() : nullptr, two_levels_failed_};
}

void Iteration::take_over(const Handover& handover) {
  latest_ = space.iterate_of(handover.field);
  if (!handover.wall_unknowns.empty() && orders.order >= 3)
    space.set_wall_unknowns(handover.wall_unknowns, latest_.data());
  two_levels_failed_ = handover.two_levels_failed;
  inherits_factors_ = true;
  if (handover.factors && orders.order >= 3)
    correction_.emplace(space, source, totals, handover.factors);
  examine();
}

bool Iteration::has_room_at(int order) const {
  return problem_.spare_memory(order) > 2 * plan(thickness()).bytes;
}

double Iteration::rms_disturbance() const { return survey_.disturbance / space.norm_of_one(); }

// In thin gas a force that lags by a sweep acts on the slowest particles for so long that the first
// sweeps would overshoot many times over.
void Iteration::shorten_step(double change, double step_limit) {
  const double gas = space.norm_of_one();
  const double share = step_limit * gas / change;
  if (share >= 1) return;
  for_entries(space.size(), [share, x = trial_.data(), next = latest_.data()](Index i) {
    next[i] = x[i] + share * (next[i] - x[i]);
  });
}

double Iteration::improve(const Task& task, double step_limit) {
  const double* const x = trial_.data();
  double* const next = latest_.data();
  sweep(x, next, task);
  ++sweeps_;
  const double change = timed(&Timings::acceleration, [&] {
    if (task.g != nullptr) copy_entries(next, space.faces_start(), swept_.data());
    return distance_between(space.geometry.domain.ranks, space.size(), x, next);
  });
  if (!std::isfinite(change)) {
    copy_entries(x, space.size(), next);
    return change;
  }
  const PhaseTimer timer(seconds_, &Timings::correction);
  if (has_strong_force() && thickness_ < 1) shorten_step(change, step_limit);
  if (thickness_ > 1) source.damp(x, next, thickness_ / (thickness_ + 3), survey_.least_density);
  if (correction_ &&
      !correction_->apply(x, next, task.shift, task.wanted, step_limit, survey_.least_density)) {
    two_levels_failed_ = true;
    correction_.reset();
  }
  totals.restore(next, task.wanted);
  return change;
}

// Round-off is of the iterate's size, which thick gas amplifies, and of the gas itself. The loads
// of a steady flow are smaller than its disturbance by the thickness.
ErrorEstimate::Scales Iteration::scales(const Task& task) const {
  const double gas = space.norm_of_one();
  return {std::max(survey_.disturbance, task.least_disturbance),
          1e-15 * (gas + survey_.size * (30 + thickness_)), task.shift == 0 ? load_ratio() : 0};
}

// New factors make another map, so the history is of no more use. What it knew goes into the start.
void Iteration::restart(const Task& task) {
  prepare_correction(task);
  anderson_.forget();
  copy_entries(latest_.data(), space.size(), trial_.data());
}

// While a given flow fills a vessel, the change grows with the gas. Anderson's method would follow
// that back to a false root, where there is no gas. Returns false if it has drained half of it.
bool Iteration::extrapolate(const Progress& progress) {
  const PhaseTimer timer(seconds_, &Timings::acceleration);
  anderson_.extrapolate(progress.mixing(), trial_.data());
  const Geometry& geometry = space.geometry;
  const std::vector<double> masses = geometry.sum(2, [&](Index element, double* sum) {
    for (int i = 0; i < space.count() * space.points; ++i) {
      const int s = i / space.points;
      const int point = i % space.points;
      const double volume = space.species[s].number * geometry.elements[element].volume *
                            geometry.share(element, point);
      sum[0] += volume * (Contents::background + *space.at(latest_.data(), element, point, s));
      sum[1] += volume * (Contents::background + *space.at(trial_.data(), element, point, s));
    }
  });
  return !(masses[0] > 0 && masses[1] < masses[0] / 2);
}

Iteration::Outcome Iteration::solve(const Task& task, const std::function<bool()>& go_on) {
  constexpr double settled_change = 0.02;  // of the disturbance; below it nothing wanders
  Progress progress;
  estimate_ = {};
  for (restart(task);;) {
    const double plain_change = improve(task, progress.step_limit());
    if (!std::isfinite(plain_change)) return Outcome::diverged;
    const Anderson::Norms norms = timed(
        &Timings::acceleration, [&] { return anderson_.record(trial_.data(), latest_.data()); });
    examine();
    residual_ = estimate_.residual(norms, plain_change, scales(task), task.tolerance);
    if (residual_ <= task.tolerance) break;
    if (!go_on()) return Outcome::interrupted;

    const double change = std::max(plain_change, norms.change);
    const Progress::Verdict verdict =
        progress.judge(change, norms.step / norms.change,
                       correction_ && change > settled_change * survey_.disturbance);
    if (progress.setbacks() > (thickness_ > task.impatient_above ? 0 : task.patience))
      return Outcome::diverged;
    const bool is_stale = verdict == Progress::Verdict::slow && correction_is_stale(task);
    if (is_stale) anderson_.extrapolate(0, latest_.data());
    if (is_stale || give_up_on_two_levels() || verdict == Progress::Verdict::stalled ||
        verdict == Progress::Verdict::setback || !extrapolate(progress)) {
      restart(task);
      progress.note_restart();
      estimate_.discount();
    }
  }
  if (task.g != nullptr) settle_g(task);
  return Outcome::converged;
}

// Gives g what came after the sweep, so that its moments are the iterate's.
void Iteration::settle_g(const Task& task) {
  const PhaseTimer timer(seconds_, &Timings::transport);
  double* const gap = swept_.data();
  for (Index i = 0; i < space.faces_start(); ++i) gap[i] = latest_.data()[i] - gap[i];
  space.add_expansion(gap, task.g);
}

}  // namespace rarefy
