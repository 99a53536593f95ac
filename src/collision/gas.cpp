#include "rarefy/gas.hpp"

#include <cmath>
#include <numbers>
#include <unordered_map>
#include <utility>

#include "numerics/integrate.hpp"
#include "rarefy/error.hpp"

namespace rarefy {
namespace {

// P_l(1 - u) - 1, by a recurrence on the difference itself, which stays accurate as u -> 0.
double legendre_minus_one(int l, double u) {
  double value = 0;
  double previous = 0;
  for (int k = 0; k < l; ++k) {
    const double next = ((2 * k + 1) * (value - u * (1 + value)) - k * previous) / (k + 1);
    previous = std::exchange(value, next);
  }
  return value;
}

// The deflection at y = 1 - W1^2, where W1 is the turning point. With W = W1 cos(phi),
// chi = 2 integral of 1 - sqrt(r) over (0, pi/2), r = (1 - y) / (1 + y s) and
// s = (cos^2 - cos^(eta-1)) / sin^2. As 1 - r = y (1 + s) / (1 + y s), nothing cancels.
double deflection(double eta, double y) {
  const auto integrand = [=](double phi) {
    const double sin2 = std::max(std::pow(std::sin(phi), 2), 1e-100);
    const double s = -(1 - sin2) * std::expm1((eta - 3) / 2 * std::log1p(-sin2)) / sin2;
    return y * (1 + s) / ((1 + y * s) * (1 + std::sqrt((1 - y) / (1 + y * s))));
  };
  return 2 * integrate(integrand, 0, std::numbers::pi / 2);
}

// W0^2 = (1 - y) (y / p)^-p with p = 2 / (eta - 1).
double power_law_moment(double eta, int l) {
  // The quadrature asks for the same y at every l.
  thread_local std::pair<double, std::unordered_map<double, double>> deflections;
  if (deflections.first != eta) deflections = {eta, {}};
  const double p = 2 / (eta - 1);
  const auto integrand = [=](double y) {
    if (y < 1e-100) return 0.0;  // it vanishes like y^(1 - p)
    double& chi = deflections.second[y];
    if (chi == 0) chi = deflection(eta, y);
    const double area = std::pow(y / p, -p) * (1 + p * (1 - y) / y) / 2;
    return legendre_minus_one(l, 2 * std::pow(std::sin(chi / 2), 2)) * area;
  };
  return integrate(integrand, 0, 1);
}

// W0 = cos^alpha(chi / 2) integrates in closed form.
double soft_sphere_moment(double alpha, int l) {
  double mean_legendre = 1;
  for (int j = 1; j <= l; ++j) mean_legendre *= (alpha - j) / (alpha + j);
  return (mean_legendre - 1) / 2;
}

}  // namespace

Gas Gas::inverse_power_law(double eta) {
  if (!(eta > 3 && std::isfinite(eta))) throw InputError("eta must be finite and above 3");
  return {Family::inverse_power_law, eta, (eta - 5) / (eta - 1)};
}

Gas Gas::soft_sphere(double omega, double alpha) {
  if (!(omega >= 0.5 && omega < 1.5)) throw InputError("omega must be at least 0.5 and below 1.5");
  if (!(alpha > 0 && std::isfinite(alpha))) throw InputError("alpha must be finite and above 0");
  return {Family::soft_sphere, alpha, 2 * (1 - omega)};
}

double Gas::angular_moment(int l) const {
  return family_ == Family::soft_sphere ? soft_sphere_moment(exponent_, l)
                                        : power_law_moment(exponent_, l);
}

}  // namespace rarefy
