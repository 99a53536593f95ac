#include "bounded/source.hpp"

#include <cmath>

#include "collision/linearised.hpp"
#include "velocity/moments.hpp"

namespace rarefy {

Source::Source(const Problem& problem, const Discretisation& space, const Symmetry& symmetry)
    : problem_(problem),
      space_(space),
      values_(space.faces_start()),
      rates_(space.mesh.elements.size()) {
  const std::vector<MultiIndex>& packed = space.ordinates.packed();
  for (int to = 0; to < std::ssize(packed); ++to) {
    positions_.push_back(index_of(packed[to]));
    for (int axis = 0; axis < 3 && problem.acceleration; ++axis) {
      const int from = space.ordinates.position_of(moved(packed[to], axis, -1));
      if (from >= 0) pushes_.push_back({axis, from, to, square_roots[packed[to][axis]]});
    }
  }
  if (!problem.tables) return;
  collision_order_ = std::min(space.ordinates.order(), problem.tables->order());
  viscosity_ = LinearisedOperator(*problem.tables, collision_order_).viscosity();
  space.mesh.domain.ranks.together([&] {
    const bool dense = problem.kernel == KernelKind::dense && space.mesh.points() > 0;
    kernel_ = dense ? make_dense_kernel(*problem.tables)
                    : make_factored_kernel(*problem.tables, symmetry);
  });
  kernel_->set_order(collision_order_);
  for (int order = 0; order <= collision_order_; ++order)
    fastest_.push_back(LinearisedOperator(*problem.tables, std::max(2, order)).spectral_radius());
  find_low_terms();
}

// Q(a + b) - Q(a - b) is four times the symmetric form.
void Source::find_low_terms() {
  const int order = std::min(3, collision_order_);
  const CollisionTables tables(Gas::soft_sphere(1), order);
  const auto kernel = make_factored_kernel(tables);
  const double unit = LinearisedOperator(tables, order).viscosity();
  const std::vector<MultiIndex>& low = space_.ordinates.low();
  std::array<Pack, basis_size(3)> c;
  std::array<Pack, basis_size(3)> q;
  for (int first = 0; first < std::ssize(low) && degree_of(low[first]) <= order; ++first) {
    for (int second = 0; second < std::ssize(low) && degree_of(low[second]) <= order; ++second) {
      c.fill(0);
      c[index_of(low[first])] = 1;
      lane(c[index_of(low[second])], 0) += 1;
      lane(c[index_of(low[second])], 1) -= 1;
      kernel->apply(c.data(), q.data());
      for (int row = 0; row < std::ssize(low) && degree_of(low[row]) <= order; ++row) {
        const double value =
            (lane(q[index_of(low[row])], 0) - lane(q[index_of(low[row])], 1)) * unit / 4;
        if (std::abs(value) > 1e-13)
          low_terms_.push_back({row, index_of(low[first]), second, value});
      }
    }
  }
}

void Source::set_time(double time, double dilution) {
  const Mesh& mesh = space_.mesh;
  const double beta = space_.ordinates.frame().scale;
  if (kernel_) {
    strength_ = space_.density_unit * std::pow(beta, 1 - problem_.tables->gamma()) /
                (problem_.knudsen(time) * dilution);
  }
  if (!problem_.acceleration) return;
  mesh.domain.ranks.together([&] {
    if (!accelerations_.empty() && !problem_.acceleration_varies) return;
    accelerations_.clear();
    for (const Mesh::Element& element : mesh.elements) {
      for (int point = 0; point < space_.points; ++point) {
        const Vector3 a =
            problem_.acceleration(mesh.domain.grid.position(mesh.grid_point(element, point)), time);
        accelerations_.push_back({beta * beta * a[0], beta * beta * a[1], beta * beta * a[2]});
      }
    }
  });
}

double Source::rate_of(const Discretisation::Low& mean) const {
  if (!kernel_) return 0;
  return strength_ * mean[0] * std::pow(relative_temperature(mean), problem_.tables->gamma() / 2) /
         viscosity_;
}

void Source::evaluate(const double* x, double shift) {
  const Mesh& mesh = space_.mesh;
  parallel_for(std::ssize(mesh.elements), mesh.grain(),
               [&](Index element) { rates_[element] = rate_of(space_.mean_low(x, element)); });
  parallel_ranges(mesh.points(), Pack::width, [&](Index first, Index last) {
    const Index stride = space_.stride;
    if (kernel_) {
      collide(x, first, static_cast<int>(last - first));
    } else {
      std::fill(values_.data() + first * stride, values_.data() + last * stride, 0);
    }
    for (Index point = first; point < last; ++point) {
      for (const auto& [axis, from, to, root] : pushes_) {
        values_.data()[point * stride + to] +=
            root * accelerations_[point][axis] * (x[point * stride + from] + (from == 0 ? 1 : 0));
      }
    }
  });
  for (double& rate : rates_) rate += shift;
}

void Source::collide(const double* x, Index first, int count) {
  const int order = space_.ordinates.order();
  const auto packed = static_cast<int>(positions_.size());
  const int colliding = basis_size(collision_order_);
  thread_local Buffer scratch;
  Pack* const block = scratch.reserve<Pack>(packed + colliding + basis_size(order));
  Pack* const c = block + packed;
  Pack* const q = c + colliding;
  load_block({x + first * space_.stride, space_.stride, count}, packed, block);
  std::fill_n(c, colliding, 0);
  for (int k = 0; k < packed; ++k) {
    if (positions_[k] < colliding) c[positions_[k]] = block[k];
  }
  c[0] += 1;
  kernel_->apply(c, q);

  Pack rate;
  for (int i = 0; i < Pack::width; ++i)
    lane(rate, i) = rates_[(first + std::min(i, count - 1)) / space_.points];
  if (order > collision_order_) {
    // A single point may be unphysical on the way, or in an unresolved corner.
    Gaussian<Pack> maxwellian = local_maxwellian(c, Frame{});
    for (int i = 0; i < Pack::width; ++i) {
      if (lane(maxwellian.density, i) > 0 && lane(maxwellian.temperature[0], i) > 0) continue;
      lane(maxwellian.density, i) = 0;
      for (int axis = 0; axis < 3; ++axis)
        lane(maxwellian.velocity[axis], i) = lane(maxwellian.temperature[axis], i) = 0;
    }
    expand_gaussian(maxwellian, Frame{}, collision_order_ + 1, order,
                    [q](int k, const Pack& m) { q[k] = m; });
  }
  for (int k = 0; k < packed; ++k)
    block[k] = positions_[k] < colliding ? rate * block[k] + strength_ * q[positions_[k]]
                                         : rate * q[positions_[k]];
  store_block(block, packed, 1, 0, {values_.data() + first * space_.stride, space_.stride, count});
}

// A degree's rate follows its mean speed against the gas, which may be off the frame.
void Source::damp(const double* x, double* next, double opacity) const {
  // Anderson's method copes with a mild overshoot, and the slow modes of a degree suffer from
  // damping.
  constexpr double share_damped = 0.35;
  if (!kernel_) return;
  const std::vector<MultiIndex>& packed = space_.ordinates.packed();
  parallel_for(std::ssize(rates_), space_.mesh.grain(), [&](Index element) {
    const Discretisation::Low mean = space_.mean_low(x, element);
    const double spread =
        3 * relative_temperature(mean) + sum_of_squares(&mean[1], 3) / (mean[0] * mean[0]);
    std::array<double, max_order + 1> ratios{};
    for (int degree = 4; degree <= collision_order_; ++degree) {
      ratios[degree] = share_damped * strength_ * fastest_[degree] / rate_of(mean) *
                       std::pow((degree + 3 + spread) / (degree + 6), problem_.tables->gamma() / 2);
    }
    for (int point = 0; point < space_.points; ++point) {
      const double* const from = space_.at(x, element, point);
      double* const to = space_.at(next, element, point);
      std::array<double, max_order + 1> cuts{};
      for (int degree = 4; degree <= collision_order_; ++degree)
        cuts[degree] = 1 - 1 / (1 + opacity * std::max(0.0, ratios[degree] * (1 + from[0]) - 1));
      for (std::size_t k = 0; k < packed.size(); ++k)
        to[k] -= cuts[degree_of(packed[k])] * (to[k] - from[k]);
    }
  });
}

void Source::jacobian(Index element, int point, const Discretisation::Low& c, double* block) const {
  const std::vector<MultiIndex>& low = space_.ordinates.low();
  const auto count = static_cast<int>(low.size());
  std::fill_n(block, count * count, 0);
  const double rate = rate_of(c);
  for (const auto& [row, first, second, value] : low_terms_)
    block[row * count + second] += 2 * rate / c[0] * value * c[first];
  for (int row = 0; row < count; ++row) {
    if (kernel_ && degree_of(low[row]) > collision_order_) block[row * count + row] -= rate;
    for (int column = 0; column < row && !accelerations_.empty(); ++column) {
      for (int axis = 0; axis < 3; ++axis) {
        if (moved(low[column], axis, 1) == low[row])
          block[row * count + column] +=
              square_roots[low[row][axis]] * accelerations_[element * space_.points + point][axis];
      }
    }
  }
}

}  // namespace rarefy
