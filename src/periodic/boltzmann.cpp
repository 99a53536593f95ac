#include "periodic/boltzmann.hpp"

#include <atomic>

#include "support/stopwatch.hpp"

namespace rarefy {

Vector3 exact_drift(const Frame& first_frame) {
  Vector3 drift = first_frame.center;
  for (double& speed : drift) {
    if (std::abs(speed) * first_frame.scale <= 2) speed = 0;
  }
  return drift;
}

Frame moving_with(const Vector3& drift, Frame frame) {
  for (int axis = 0; axis < 3; ++axis) frame.center[axis] -= drift[axis];
  return frame;
}

Boltzmann::Boltzmann(const Problem& problem, const Domain& domain, const Frame& frame,
                     const Symmetry& symmetry, Timings& seconds)
    : problem_(problem),
      domain_(domain),
      frame_(frame),
      symmetry_(symmetry),
      drift_(exact_drift(problem.first_frame)),
      seconds_(seconds) {
  if (problem.acceleration) force_.emplace(problem, domain);
  if (!problem.tables) return;
  if (problem.composition.is_mixture()) {
    mixture_.emplace(*problem.tables, symmetry);
    return;
  }
  // A rank without points never applies its kernel, and needs no dense tensor.
  const KernelKind kind = domain.slab.points > 0 ? problem.kernel : KernelKind::factored;
  domain.ranks.together([&] { collisions_.emplace(problem.tables->of(0, 0), kind, symmetry); });
}

void Boltzmann::set_order(int order) {
  gas_rates_ = std::make_unique<GasRates>(problem_, order);
  if (force_) force_->set_order(order);
  transport_.emplace(domain_, order);
  implicit_solver_.reset();
  implicit_mixture_.reset();
  if (mixture_) mixture_->set_order(order);
  if (!collisions_) return;
  collisions_->set_order(order);
  if (problem_.composition.is_molecular())
    molecules_.emplace(*collisions_, problem_.tables->mixture.molecules[0], symmetry_);
}

template <class V>
void Boltzmann::collide(ConstRows c, double factor, double keep, Rows out) const {
  if (mixture_) return mixture_->apply<V>(c, factor, frame_.scale, keep, out);
  if (molecules_) return molecules_->apply<V>(c, factor, keep, out);
  if (collisions_) collisions_->apply<V>(c, factor, keep, out);
}

template <class V>
bool Boltzmann::solve(ConstRows b, double a, Rows increment) const {
  if (implicit_mixture_)
    return implicit_mixture_->solve<V>(b, a, frame_.scale, largest_densities_, increment);
  return molecules_ ? molecules_->solve<V>(*implicit_solver_, b, a, increment)
                    : implicit_solver_->solve<V>(b, a, increment);
}

void Boltzmann::transport(double time, const Field& c, double weight, bool add, Field& out) {
  const ScopedTimer timer(seconds_.transport);
  transport_->apply(c, moving_with(drift_, frame_), out, weight, add);
  if (!force_) return;
  const double elapsed = time - step_start_;
  force_->set(time, {drift_[0] * elapsed, drift_[1] * elapsed, drift_[2] * elapsed});
  parallel_ranges(c.points(), 64, [&](Index first, Index last) {
    const auto count = static_cast<int>(last - first);
    force_->add(first, c.read(first, count), weight * frame_.scale, out.write(first, count));
  });
}

void Boltzmann::sources(double time, const Field& c, Field& out) {
  const ScopedTimer timer(collides() ? seconds_.collision : seconds_.transport);
  if (force_) force_->set(time, {});
  const double factor = collision_factor(time, 1);
  // The kernel reads a whole block before it writes; the tail and the force do not.
  const bool needs_copy =
      force_ || (collisions_ && collisions_->order() > collisions_->quadratic_order());
  for_each_block(c.points(), domain_.grid.homogeneous(), [&](auto value, Index first, int n) {
    ConstRows in = c.read(first, n);
    if (needs_copy) {
      thread_local Buffer copy;
      std::copy_n(in.data, n * in.stride, copy.reserve(Pack::width * in.stride));
      in.data = copy.data();
      std::fill_n(out.row(first), n * in.stride, 0);
    }
    collide<decltype(value)>(in, factor, 0, out.write(first, n));
    if (force_) force_->add(first, in, frame_.scale, out.write(first, n));
  });
}

void Boltzmann::drift(Field& c, double duration) {
  if (drift_ == Vector3{}) return;
  const ScopedTimer timer(seconds_.transport);
  transport_->translate(c, {drift_[0] * duration, drift_[1] * duration, drift_[2] * duration});
}

double Boltzmann::collision_factor(double time, double weight) const {
  if (mixture_) return weight / problem_.knudsen(time);
  return collisions_ ? weight * collisions_->scale_factor(frame_.scale) / problem_.knudsen(time)
                     : 0;
}

void Boltzmann::slope(double time, const Field& c, Field& out, const Update& then) {
  const bool moves = !transport_->vanishes() || force_;
  if (moves || !collides()) transport(time, c, 1, false, out);
  const ScopedTimer timer(collides() ? seconds_.collision : seconds_.transport);
  const double factor = collision_factor(time, 1);
  for_each_block(c.points(), domain_.grid.homogeneous(), [&](auto value, Index first, int n) {
    collide<decltype(value)>(c.read(first, n), factor, moves ? 1 : 0, out.write(first, n));
    then(first * c.stride(), (first + n) * c.stride());
  });
}

bool Boltzmann::relax(double time, double weight, const Field& b, const Increment& then) {
  if (!collides()) {
    const ScopedTimer timer(seconds_.collision);
    const Field zero(Pack::width, b.order(), b.composition());
    parallel_ranges(b.entries(), zero.entries(),
                    [&](Index first, Index last) { then(first, last, zero.data()); });
    return true;
  }
  if (collisions_ && !implicit_solver_) implicit_solver_.emplace(*collisions_);
  if (mixture_ && !implicit_mixture_) implicit_mixture_.emplace(*mixture_);
  const double a = collision_factor(time, weight);
  std::atomic<bool> converged = true;
  {
    const ScopedTimer timer(seconds_.collision);
    for_each_block(b.points(), domain_.grid.homogeneous(), [&](auto value, Index first, int n) {
      thread_local Field increment;
      if (increment.order() != b.order() || increment.parts() != b.parts())
        increment = Field(Pack::width, b.order(), b.composition());
      if (converged && !solve<decltype(value)>(b.read(first, n), a, increment.write(0, n)))
        converged = false;
      then(first * b.stride(), (first + n) * b.stride(), increment.data());
    });
  }
  return domain_.ranks.all(converged);
}

}  // namespace rarefy
