#include "velocity/distance.hpp"

#include <Eigen/QR>
#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace rarefy {
namespace {

using Real = long double;
using Matrix = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;

struct Nodes {
  std::vector<Real> positions;
  std::vector<Real> weights;
};

// The trapezoid rule in u, with v = middle + width sinh(u): fine where the narrower family lives,
// and still few nodes when the two scales are far apart.
Nodes common_nodes(const std::array<Distance::Expansion, 2>& expansions, int axis) {
  const auto reach = [](const Distance::Expansion& e) { return 2 * std::sqrt(e.order) + 10; };
  const auto& narrow = expansions[expansions[0].frame.scale >= expansions[1].frame.scale ? 0 : 1];
  const Real middle = narrow.frame.center[axis];
  const Real width = reach(narrow) / narrow.frame.scale;
  Real step = 1;
  Real farthest = 0;
  for (const auto& e : expansions) {
    const Real extent = std::abs(e.frame.center[axis] - middle) + reach(e) / e.frame.scale;
    const Real spacing = 2 / (reach(e) * e.frame.scale);
    step = std::min(step, spacing / std::hypot(width, extent));
    farthest = std::max(farthest, extent);
  }
  Nodes nodes;
  const auto count = static_cast<int>(std::ceil(std::asinh(farthest / width) / step));
  for (int j = -count; j <= count; ++j) {
    nodes.positions.push_back(middle + width * std::sinh(j * step));
    nodes.weights.push_back(step * width * std::cosh(j * step));
  }
  return nodes;
}

// Column k holds sqrt(weight) beta phi_k(x) exp(-x^2 / 2) / sqrt(2 pi) at x = beta (v - zeta).
void sample(const Distance::Expansion& e, int axis, const Nodes& nodes, int column, Matrix& into) {
  for (Index j = 0; j < std::ssize(nodes.positions); ++j) {
    const Real x = e.frame.scale * (nodes.positions[j] - e.frame.center[axis]);
    Real value = e.frame.scale * std::exp(-x * x / 2) *
                 std::sqrt(nodes.weights[j] / (2 * std::numbers::pi_v<Real>));
    Real previous = 0;
    for (int k = 0; k <= e.order; ++k) {
      into(j, column + k) = value;
      const Real next = (x * value - std::sqrt(Real(k)) * previous) / std::sqrt(Real(k + 1));
      previous = std::exchange(value, next);
    }
  }
}

void add_multiple(double factor, const double* from, Index count, double* to) {
  for (Index i = 0; i < count; ++i) to[i] += factor * from[i];
}

}  // namespace

// The R of a QR factorisation holds the coordinates of the sampled functions in an orthonormal
// basis. The higher order goes first, where its columns are shortest.
Distance::Distance(const Expansion& first, const Expansion& second)
    : side_(first.order + second.order + 2) {
  const bool first_leads = first.order >= second.order;
  families_[0] = {first.order, first_leads ? 0 : second.order + 1, {}};
  families_[1] = {second.order, first_leads ? first.order + 1 : 0, {}};
  for (int axis = 0; axis < 3; ++axis) {
    const Nodes nodes = common_nodes({first, second}, axis);
    Matrix samples = Matrix::Zero(std::max<Index>(side_, std::ssize(nodes.positions)), side_);
    sample(first, axis, nodes, families_[0].offset, samples);
    sample(second, axis, nodes, families_[1].offset, samples);
    const Eigen::HouseholderQR<Matrix> qr(samples);
    for (Family& family : families_) {
      for (int k = family.offset; k <= family.offset + family.order; ++k) {
        for (int row = 0; row < side_; ++row) {
          family.columns[axis].push_back(row <= k ? static_cast<double>(qr.matrixQR()(row, k)) : 0);
        }
      }
    }
  }
}

void Distance::add(const Family& family, const double* c, double sign, double* cube) const {
  const Index side = side_;
  const auto column = [&](int axis, int k) { return family.columns[axis].data() + k * side; };
  std::vector<double> line(side);
  std::vector<double> plane(side * side);
  for (int k1 = 0; k1 <= family.order; ++k1) {
    const int left = family.order - k1;
    std::fill(plane.begin(), plane.end(), 0);
    for (int k2 = 0; k2 <= left; ++k2) {
      std::fill(line.begin(), line.end(), 0);
      for (int k3 = 0; k3 <= left - k2; ++k3) {
        add_multiple(c[index_of({k1, k2, k3})], column(2, k3), family.offset + k3 + 1, line.data());
      }
      for (int j = 0; j <= family.offset + k2; ++j) {
        add_multiple(column(1, k2)[j], line.data(), family.offset + left - k2 + 1,
                     &plane[j * side]);
      }
    }
    for (int i = 0; i <= family.offset + k1; ++i) {
      for (int j = 0; j <= family.offset + left; ++j) {
        const int length = family.offset + left + 1 - std::max(0, j - family.offset);
        add_multiple(sign * column(0, k1)[i], &plane[j * side], length,
                     cube + (i * side + j) * side);
      }
    }
  }
}

double Distance::squared(const double* first, const double* second) const {
  thread_local std::vector<double> cube;
  cube.assign(static_cast<std::size_t>(side_) * side_ * side_, 0);
  add(families_[0], first, 1, cube.data());
  add(families_[1], second, -1, cube.data());
  return Eigen::Map<const Eigen::VectorXd>(cube.data(), std::ssize(cube)).squaredNorm();
}

}  // namespace rarefy
