#include "velocity/bkw.hpp"

#include <cmath>
#include <numbers>

#include "velocity/gaussian.hpp"

namespace rarefy {

Bkw Bkw::after(double tau, double angular_moment_2) {
  return {1 - 0.4 * std::exp(std::numbers::pi * angular_moment_2 * tau / 3)};
}

Frame Bkw::own_frame() const { return {{}, 1 / std::sqrt(width)}; }

// Along each axis dm_k/dS = beta^2 sqrt(k (k - 1)) m_{k-2} / 2.
std::vector<double> Bkw::coefficients(const Frame& frame, int order) const {
  std::vector<double> maxwellian(basis_size(order));
  add_gaussian<double>({1, {}, {width, width, width}}, frame, order, maxwellian.data());
  std::vector<double> c = maxwellian;
  const double weight = (1 - width) * frame.scale * frame.scale / 2;
  for (const MultiIndex& k : multi_indices(order)) {
    for (int axis = 0; axis < 3; ++axis) {
      if (k[axis] < 2) continue;
      c[index_of(k)] +=
          weight * std::sqrt(k[axis] * (k[axis] - 1)) * maxwellian[index_of(moved(k, axis, -2))];
    }
  }
  return c;
}

}  // namespace rarefy
