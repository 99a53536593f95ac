#include "correction/coarse_space.hpp"

#include <cmath>
#include <utility>

#include "simd/dense_inverse.hpp"
#include "simd/product.hpp"

namespace rarefy {

int CoarseSpace::functions(int dimensions, int degree) {
  int count = 1;
  for (int axis = 1; axis <= dimensions; ++axis) count = count * (degree + axis) / axis;
  return count;
}

// An invariant of several parts leaves Helmert's contrasts among them.
CoarseSpace::CoarseSpace(const Geometry& geometry, const LowUnknowns& low, int degree)
    : geometry_(geometry),
      points_(geometry.region.element_points),
      low_(low.count),
      functions_(functions(geometry.region.dimensions, degree)),
      polynomials_(geometry.points() * functions_),
      modes_(geometry.count()) {
  std::vector<Direction> others;
  std::vector<bool> is_part(low_);
  for (const auto& [kind, parts, weights, species] : low.invariants) {
    if (parts.empty()) continue;
    Direction& sum = directions_.emplace_back();
    double squares = 0;
    for (int i = 0; i < std::ssize(parts); ++i) {
      is_part[parts[i]] = true;
      sum.emplace_back(parts[i], weights[i]);
      const double before = std::exchange(squares, squares + weights[i] * weights[i]);
      if (i == 0) continue;
      Direction& contrast = others.emplace_back();
      for (int j = 0; j <= i; ++j)
        contrast.emplace_back(
            parts[j], (j < i ? weights[j] * weights[i] : -before) / std::sqrt(before * squares));
    }
    for (auto& [k, weight] : sum) weight /= std::sqrt(squares);
  }
  conserved_ = static_cast<int>(directions_.size());
  directions_.insert(directions_.end(), others.begin(), others.end());
  for (int k = 0; k < low_; ++k) {
    if (!is_part[k]) directions_.push_back({{k, 1}});
  }
  geometry.for_each([&](Index element) { find_polynomials(element, degree); });
}

// Gram and Schmidt's process on the monomials.
void CoarseSpace::find_polynomials(Index element, int degree) {
  double* const all = &polynomials_[element * functions_ * points_];
  double* own = all;
  const auto product = [&](const double* other) {
    double sum = 0;
    for (int point = 0; point < points_; ++point)
      sum += geometry_.share(element, point) * own[point] * other[point];
    return sum;
  };
  const Vector3 origin = geometry_.position(element, points_ / 2);
  for (const MultiIndex& k : multi_indices(degree)) {
    if (std::any_of(k.begin() + geometry_.region.dimensions, k.end(), [](int n) { return n > 0; }))
      continue;
    for (int point = 0; point < points_; ++point) {
      const Vector3 at = geometry_.position(element, point);
      own[point] = 1;
      for (int axis = 0; axis < 3; ++axis) {
        for (int n = 0; n < k[axis]; ++n)
          own[point] *= (at[axis] - origin[axis]) / geometry_.elements[element].width;
      }
    }
    for (const double* earlier = all; earlier != own; earlier += points_) {
      const double overlap = product(earlier);
      for (int point = 0; point < points_; ++point) own[point] -= overlap * earlier[point];
    }
    const double norm = std::sqrt(product(own));
    for (int point = 0; point < points_; ++point) own[point] /= norm;
    own += points_;
  }
}

void CoarseSpace::take_flux_block(const double* block, int stride, int size, double* part) const {
  const int others = low_ - conserved_;
  thread_local std::vector<double> row;
  for (Index i = 0; i < size; ++i) {
    double* const out = part + i * size;
    std::fill_n(out, size, 0);
    out[i] = 1;
    if (i >= points_ * others) continue;
    row.assign(stride, 0);
    for (const auto& [k, weight] : directions_[conserved_ + i % others]) {
      const double* const from = block + (i / others * low_ + k) * stride;
      for (int j = 0; j < stride; ++j) row[j] += weight * from[j];
    }
    out[i] = 0;
    for (int j = 0; j < others; ++j) {
      for (const auto& [l, weight] : directions_[conserved_ + j]) {
        for (int point = 0; point < points_; ++point)
          out[point * others + j] += weight * row[point * low_ + l];
      }
    }
  }
}

void CoarseSpace::build(Index element, const LowOrder& equations, const double* block, int stride) {
  const int unknowns = points_ * low_;
  const int others = low_ - conserved_;
  const auto count = static_cast<int>(round_up(Index{points_} * others, 8));
  const auto columns = static_cast<int>(round_up(size(), 8));
  thread_local std::vector<double> inner;
  thread_local std::vector<double> inverse;
  inner.assign(static_cast<std::size_t>(unknowns) * stride, 0);
  inverse.resize(static_cast<std::size_t>(count) * count);
  equations.add_block(element, false, stride, inner.data());
  take_flux_block(block, stride, count, inverse.data());
  invert_without_pivoting(count, inverse.data());

  std::vector<double> modes(static_cast<std::size_t>(unknowns) * columns);
  for (int point = 0; point < points_; ++point) {
    thread_local std::vector<double> changes;
    changes.assign(static_cast<std::size_t>(conserved_) * low_, 0);
    for (int i = 0; i < conserved_; ++i) {
      for (const auto& [k, weight] : directions_[i]) changes[i * low_ + k] = weight;
    }
    equations.to_equilibrium(element * points_ + point, conserved_, low_, changes.data());
    for (int i = 0; i < conserved_; ++i) {
      for (int function = 0; function < functions_; ++function) {
        for (int k = 0; k < low_; ++k)
          modes[(point * low_ + k) * columns + function * conserved_ + i] =
              changes[i * low_ + k] *
              polynomials_[(element * functions_ + function) * points_ + point];
      }
    }
  }
  // Calls visit(row among all, row among the others, weight) with the entries of F.
  const auto for_each_entry = [&](const auto& visit) {
    for (int i = 0; i < points_ * others; ++i) {
      for (const auto& [k, weight] : directions_[conserved_ + i % others])
        visit((i / others * low_ + k) * columns, i * columns, weight);
    }
  };
  std::vector<double> effect(modes.size());
  std::vector<double> forcing(static_cast<std::size_t>(count) * columns);
  std::vector<double> fluxes(forcing.size());
  multiply({unknowns, unknowns, columns, inner.data(), stride, 1, modes.data(), columns,
            effect.data(), columns});
  for_each_entry([&](int all, int other, double weight) {
    for (int j = 0; j < columns; ++j) forcing[other + j] += weight * effect[all + j];
  });
  multiply({count, count, columns, inverse.data(), count, 1, forcing.data(), columns, fluxes.data(),
            columns});
  for_each_entry([&](int all, int other, double weight) {
    for (int j = 0; j < columns; ++j) modes[all + j] -= weight * fluxes[other + j];
  });
  modes_[element].resize(static_cast<std::size_t>(size()) * unknowns);
  for (int j = 0; j < size(); ++j) {
    for (int i = 0; i < unknowns; ++i) modes_[element][j * unknowns + i] = modes[i * columns + j];
  }
}

void CoarseSpace::restrict(Index element, const double* fine, double* coarse) const {
  std::fill_n(coarse, size(), 0);
  const double* const polynomials = &polynomials_[element * functions_ * points_];
  for (int point = 0; point < points_; ++point) {
    const double share = geometry_.share(element, point) * geometry_.elements[element].width;
    for (int i = 0; i < conserved_; ++i) {
      double moment = 0;
      for (const auto& [k, weight] : directions_[i]) moment += weight * fine[point * low_ + k];
      for (int j = 0; j < functions_; ++j)
        coarse[j * conserved_ + i] += share * polynomials[j * points_ + point] * moment;
    }
  }
}

void CoarseSpace::add_prolonged(Index element, const double* coarse, double* fine) const {
  const int unknowns = points_ * low_;
  for (int j = 0; j < size(); ++j) {
    const double* const mode = modes(element) + j * unknowns;
    for (int i = 0; i < unknowns; ++i) fine[i] += coarse[j] * mode[i];
  }
}

}  // namespace rarefy
