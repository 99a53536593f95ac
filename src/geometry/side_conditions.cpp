#include "geometry/side_conditions.hpp"

#include <algorithm>
#include <numbers>

namespace rarefy {
namespace {

using Sample = SideConditions::Sample;

// The flux of a unit Maxwellian into the gas.
double entering_flux(const Conditions& given, const Vector3& normal) {
  const double s = dot(normal, given.velocity) / std::sqrt(2 * given.temperature);
  const double s_used = std::max(s, -5.0);  // below it the two terms cancel
  return std::sqrt(given.temperature / 2) *
         (std::exp(-s_used * s_used) * std::numbers::inv_sqrtpi + s_used * std::erfc(-s_used));
}

// Quantity k at the points, where weight(sample) weighs it and `masses` are the points' shares of
// that weight's integral.
template <class Weight>
std::vector<double> projected(const std::vector<Sample>& samples, std::size_t k,
                              const Weight& weight, const std::vector<double>& masses) {
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  double total = 0;
  double mean = 0;
  for (const Sample& sample : samples) {
    if (weight(sample) == 0) continue;
    lowest = std::min(lowest, sample.values[k]);
    highest = std::max(highest, sample.values[k]);
    total += weight(sample);
    mean += weight(sample) * sample.values[k];
  }
  mean = total > 0 ? std::clamp(mean / total, lowest, highest) : samples[0].values[k];
  std::vector<double> values(masses.size());
  for (const Sample& sample : samples) {
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] += weight(sample) * sample.basis[i] * (sample.values[k] - mean);
  }
  double share = 1;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double room = masses[i] * ((values[i] > 0 ? highest : lowest) - mean);
    if (values[i] != 0) share = std::min(share, room / values[i]);
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = share > 0 && values[i] != 0
                    ? std::clamp(mean + share * values[i] / masses[i], lowest, highest)
                    : mean;
  }
  return values;
}

}  // namespace

// With the entering flux in place of the density.
SideConditions::Values SideConditions::values_of(const Surface& surface, int species,
                                                 const Vector3& position, const Vector3& normal,
                                                 double time) {
  Conditions given = surface.conditions(position, normal, time, species);
  if (given.density != 0) given.density *= entering_flux(given, normal);
  return given.values();
}

SideConditions::SideConditions(const Surface& surface, int species,
                               const std::vector<SurfaceSite>& points, double time,
                               const std::function<std::vector<Sample>()>& sampled) {
  for (const SurfaceSite& point : points)
    at_points.push_back(surface.conditions(point.position, point.normal, time, species));
  if (!surface.varies_in_space || !sampled) return;
  std::vector<double> areas;
  std::vector<Values> values;
  for (const SurfaceSite& point : points) {
    values.push_back(values_of(surface, species, point.position, point.normal, time));
    areas.push_back(point.area);
  }

  const std::vector<Sample> samples = sampled();
  const auto measure = [&] {
    integrals = misfits = {};
    for (const Sample& sample : samples) {
      for (std::size_t k = 0; k < integrals.size(); ++k) {
        double fitted = 0;
        for (std::size_t i = 0; i < points.size(); ++i) fitted += sample.basis[i] * values[i][k];
        integrals[k] += sample.weight * sample.values[k];
        misfits[k] += sample.weight * std::abs(fitted - sample.values[k]);
      }
    }
  };
  measure();
  // What the points already hold stays as it is, to the last bit.
  bool is_held = true;
  for (std::size_t k = 0; k < integrals.size(); ++k)
    is_held = is_held && misfits[k] <= 1e-13 * std::abs(integrals[k]);
  if (is_held) return;

  const bool is_open = surface.kind == SurfaceKind::open && integrals[0] > 0;
  std::vector<double> masses = areas;
  for (std::size_t k = 0; k < integrals.size(); ++k) {
    const auto weight = [&](const Sample& sample) {
      return sample.weight * (is_open && k > 0 ? sample.values[0] : 1);
    };
    const std::vector<double> column = projected(samples, k, weight, masses);
    for (std::size_t i = 0; i < points.size(); ++i) {
      values[i][k] = column[i];
      if (is_open && k == 0) masses[i] *= column[i];
    }
  }
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Vector3& normal = points[i].normal;
    const bool slides =
        std::abs(dot(at_points[i].velocity, normal)) <= 1e-12 * length_of(at_points[i].velocity);
    Conditions& given = at_points[i] = Conditions::of(values[i]);
    if (slides && surface.kind == SurfaceKind::wall)
      given.velocity = shifted(given.velocity, -dot(given.velocity, normal), normal);
    given.density /= entering_flux(given, normal);
  }
  measure();
}

}  // namespace rarefy
