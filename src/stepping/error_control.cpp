#include "stepping/error_control.hpp"

#include <algorithm>
#include <cmath>

namespace rarefy {

namespace {

// The pair estimates the error of its lower order. That of the higher, which is kept, is about this
// many times smaller at the steps that are usual.
constexpr double overestimate = 15;

}  // namespace

// The estimate is about rate h (frequency h)^4 / 6000, in typical rather than fastest values.
double ErrorControl::first(double frequency, double rate) const {
  return std::pow(6000 * overestimate * tolerance_ / (rate / 2), 0.2) /
         std::pow(frequency / 4 + rate / 2, 0.8);
}

double ErrorControl::excess(double error, double disturbance, double size) const {
  return error / (overestimate * tolerance_ * disturbance + 1e-15 * size);
}

double ErrorControl::after(double size, double excess) {
  return size * (std::isnan(excess) ? 0.2 : std::clamp(0.87 * std::pow(excess, -0.2), 0.2, 5.0));
}

double ErrorControl::fitted(double proposed, double left) {
  return left / std::max(1.0, std::ceil(left / proposed - 0.08));
}

// These and the next are fitted to the benchmarks. They must not depend on the machine or the
// ranks.
double collision_cost(int order, int collision_order, double gamma, const Symmetry& symmetry) {
  const int quadratic = std::min(order, collision_order);
  const double saving =
      (gamma == 0 ? 5 : 1) * (symmetry.axis >= 0 ? 12 : (symmetry.mirrors != 0 ? 2.3 : 1));
  return 30 +
         400 * std::pow(quadratic / 8.0, 3.1) * basis_size(quadratic) / basis_size(order) / saving;
}

double exponential_cost(int dimensions, int order, double collisions) {
  const double flight = 40 + dimensions * (40 + 3.0 * order);
  const double derivative = 10 + 25.0 * dimensions;
  if (collisions < 0) return flight / (3 * derivative);
  return (6 * collisions + 6.5 * flight) / (3 * (collisions + derivative));
}

}  // namespace rarefy
