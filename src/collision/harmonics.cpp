#include "collision/harmonics.hpp"

#include <cmath>
#include <utility>

#include "numerics/gauss.hpp"

namespace rarefy {

std::vector<double> legendre_functions(int order, double cosine, double sine) {
  std::vector<double> functions(harmonic_count(order));
  double diagonal = 1;
  for (int m = 0; m <= order; ++m) {
    const auto coupling = [m](int l) { return std::sqrt((l * l - m * m) / (4.0 * l * l - 1)); };
    double value = diagonal;
    double behind = 0;  // coupling(l) P_{l-1,m}
    for (int l = m; l <= order; ++l) {
      functions[harmonic_index(l, m)] = value;
      const double ahead = coupling(l + 1);
      behind = ahead * std::exchange(value, (cosine * value - behind) / ahead);
    }
    diagonal *= sine * std::sqrt((2 * m + 3.0) / (2 * m + 2));
  }
  return functions;
}

// The integrand is an even polynomial in the cosine, of degree at most 3 order, so the positive
// half of a Gauss rule is exact.
Gaunt::Gaunt(int order) {
  const std::size_t half = 3 * order / 4 + 1;
  const GaussRule rule = gauss_legendre(static_cast<int>(2 * half));
  functions_.resize(harmonic_count(order) * half);
  for (std::size_t node = 0; node < half; ++node) {
    const double x = rule.nodes[half + node];
    weights_.push_back(2 * rule.weights[half + node]);
    const std::vector<double> values = legendre_functions(order, x, std::sqrt((1 - x) * (1 + x)));
    for (std::size_t i = 0; i < values.size(); ++i) functions_[i * half + node] = values[i];
  }
}

double Gaunt::operator()(int l1, int m1, int l2, int m2, int l3) const {
  if ((l1 + l2 + l3) % 2 != 0 || std::abs(m1 + m2) > l3) return 0;
  const auto at = [this](int l, int m) {
    return &functions_[harmonic_index(l, m) * weights_.size()];
  };
  const double* const first = at(l1, m1);
  const double* const second = at(l2, m2);
  const double* const third = at(l3, m1 + m2);
  double mean = 0;
  for (std::size_t i = 0; i < weights_.size(); ++i) {
    mean += weights_[i] * first[i] * second[i] * third[i];
  }
  return mean;
}

}  // namespace rarefy
