#include "collision/internal_exchange.hpp"

#include <algorithm>

#include "support/buffer.hpp"

namespace rarefy {

// Along each axis: the factor of M and its first three derivatives, and that of M'.
template <class V>
class AxisFactors {
 public:
  AxisFactors(const Gaussian<V>& shape, const V& warming, int order) : size_(order + 1) {
    thread_local Buffer scratch;
    values_ = scratch.reserve<V>(Index{15} * size_);
    const V excess = shape.temperature[0] - 1;
    for (int axis = 0; axis < 3; ++axis) {
      V* m = values_ + axis * 5 * size_;
      gaussian_factor(shape.velocity[axis], excess + warming, order, m + 4 * size_);
      gaussian_factor(shape.velocity[axis], excess, order, m);
      for (int times = 1; times < 4; ++times, m += size_) {
        m[size_] = 0;
        for (int k = 1; k <= order; ++k) m[size_ + k] = square_roots[k] * m[k - 1];
      }
    }
  }
  [[nodiscard]] const V& of(int axis, int derivatives, int k) const {
    return values_[(axis * 5 + derivatives) * size_ + k];
  }
  [[nodiscard]] const V& mean(int axis, int k) const { return of(axis, 4, k); }

 private:
  int size_;
  V* values_;
};

InternalExchange::InternalExchange(const Molecule& given, const LinearisedOperator& elastic,
                                   int order, const Symmetry& symmetry)
    : molecule(given),
      rates(given, elastic),
      order_(order),
      symmetry_(symmetry),
      internal_share_(given.internal_degrees / (3 + given.internal_degrees)) {}

template <class Visit>
void InternalExchange::for_each_line(const Visit& visit) const {
  for (int y = 0; y <= order_; y += step(1)) {
    for (int z = 0; y + z <= order_; z += step(2)) visit(y, z);
  }
}

template <class V>
void InternalExchange::measure(const V* f, const V* e, double limit, Local<V>& local) const {
  const std::array<V, 3>& u = local.shape.velocity;
  const CentralMoments<V> own(f[0], f, order_, u, local.shape.temperature[0]);
  for (int i = 0; i < width_of<V>; ++i) {
    const double density = lane(local.shape.density, i);
    const double energy = lane(e[0], i);
    lane(local.temperature, i) = density > 0 ? std::clamp(energy / density, 0.0, limit) : 1;
    lane(local.gap, i) =
        density > 0 ? std::clamp((lane(own.pressure, i) - energy) / density, -limit, limit) : 0;
  }
  local.stray = e[0] - local.temperature * f[0];
  local.heat_flux = own.heat_flux;
  for (int a = 0; a < 3; ++a)
    local.internal_flux[a] = e[1 + a] - local.temperature * f[1 + a] - u[a] * local.stray;
  exchange_alone(local);
}

template <class V>
void InternalExchange::exchange_alone(Local<V>& local) const {
  local.diffusion = local.rate;
  local.swapping = local.rate * (1 / molecule.collision_number);
  local.warming = -internal_share_ * local.gap;
  local.gain = (1 - internal_share_) * local.swapping * local.gap;
}

template <class V>
void InternalExchange::add_to_gas(const Local<V>& local, V* change) const {
  const V& warming = local.warming;
  const V swapped = local.shape.density * local.swapping;
  const AxisFactors<V> m(local.shape, warming, order_);
  std::array<V, 3> a;
  for (int axis = 0; axis < 3; ++axis)
    a[axis] = -0.2 * local.rate *
              (rates.inelastic * local.heat_flux[axis] +
               rates.ti * molecule.internal_degrees / 2 * local.internal_flux[axis]);
  for_each_line([&](int y, int z) {
    const auto across = [&](int i, int j) { return m.of(1, i, y) * m.of(2, j, z); };
    const V mean = swapped * m.mean(1, y) * m.mean(2, z);
    const std::array<V, 4> by_derivative{
        a[1] * (across(3, 0) + across(1, 2)) + a[2] * (across(2, 1) + across(0, 3)) -
            swapped * across(0, 0),
        a[0] * (across(2, 0) + across(0, 2)), a[1] * across(1, 0) + a[2] * across(0, 1),
        a[0] * across(0, 0)};
    for (int x = 0; x + y + z <= order_; x += step(0)) {
      if (x + y + z < 3) continue;
      change[index_of({x, y, z})] += mean * m.mean(0, x) + by_derivative[0] * m.of(0, 0, x) +
                                     by_derivative[1] * m.of(0, 1, x) +
                                     by_derivative[2] * m.of(0, 2, x) +
                                     by_derivative[3] * m.of(0, 3, x);
    }
  });
  // Apart, so that round-off cannot make energy.
  for (const int k : second_degree_diagonal)
    change[k] += (1 / std::numbers::sqrt2) * swapped * warming;
}

template <class V>
void InternalExchange::find_internal(const Local<V>& local, const V* f, const V* e, const V* change,
                                     V* internal) const {
  const AxisFactors<V> m(local.shape, local.warming, order_);
  const V gained = local.shape.density * local.gain;
  const V loss = rates.ii * local.rate + rates.schmidt() * (local.diffusion - local.rate);
  const V strayed = local.relaxation * local.stray;
  std::array<V, 3> b;
  for (int axis = 0; axis < 3; ++axis)
    b[axis] = (local.relaxation - loss) * local.internal_flux[axis] -
              2 * rates.it / molecule.internal_degrees * local.rate * local.heat_flux[axis];
  for_each_line([&](int y, int z) {
    const auto across = [&](int i, int j) { return m.of(1, i, y) * m.of(2, j, z); };
    const V mean = gained * m.mean(1, y) * m.mean(2, z);
    const V plain = strayed * across(0, 0) + b[1] * across(1, 0) + b[2] * across(0, 1);
    const V sloped = b[0] * across(0, 0);
    for (int x = 0; x + y + z <= order_; x += step(0)) {
      const int k = index_of({x, y, z});
      internal[k] = local.temperature * change[k] +
                    local.relaxation * (local.temperature * f[k] - e[k]) + mean * m.mean(0, x) +
                    plain * m.of(0, 0, x) + sloped * m.of(0, 1, x);
    }
  });
  internal[0] = gained;
}

template void InternalExchange::exchange_alone(Local<double>&) const;
template void InternalExchange::exchange_alone(Local<Pack>&) const;
template void InternalExchange::measure(const double*, const double*, double, Local<double>&) const;
template void InternalExchange::measure(const Pack*, const Pack*, double, Local<Pack>&) const;
template void InternalExchange::add_to_gas(const Local<double>&, double*) const;
template void InternalExchange::add_to_gas(const Local<Pack>&, Pack*) const;
template void InternalExchange::find_internal(const Local<double>&, const double*, const double*,
                                              const double*, double*) const;
template void InternalExchange::find_internal(const Local<Pack>&, const Pack*, const Pack*,
                                              const Pack*, Pack*) const;

}  // namespace rarefy
