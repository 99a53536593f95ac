#include "velocity/point_moments.hpp"

#include <numbers>

namespace rarefy {

MolecularMoments PointMoments::alone(int species) const {
  return {part(species), part(std::max(species, composition_.internal_part(species))),
          composition_.degrees(species), order_, composition_.frame_of(species, frame_)};
}

Invariants PointMoments::invariants(int species) const {
  const Frame own = composition_.frame_of(species, frame_);
  Invariants found = invariants_of(part(species), own);
  if (const int internal = composition_.internal_part(species); internal >= 0)
    found[4] += composition_.degrees(species) / 2 * *part(internal) / (own.scale * own.scale);
  return found;
}

Invariants PointMoments::invariants() const {
  Invariants total = invariants(0);
  for (int s = 1; s < composition_.count(); ++s) add_to(total, invariants(s));
  return total;
}

double PointMoments::number_density() const {
  double sum = 0;
  for (int s = 0; s < composition_.count(); ++s) sum += *part(s) / composition_.mass(s);
  return sum;
}

double PointMoments::heat_ratio() const {
  double degrees = 0;
  for (int s = 0; s < composition_.count(); ++s)
    degrees += composition_.degrees(s) * *part(s) / (composition_.mass(s) * number_density());
  return (5 + degrees) / (3 + degrees);
}

// Only what is linear in each f is summed, so that an absent species does no harm.
MolecularMoments PointMoments::whole() const {
  if (!composition_.is_mixture()) return alone(0);
  MolecularMoments sum;
  const Invariants totals = invariants();
  if (totals[0] == 0) return sum;
  sum.density = totals[0];
  sum.velocity = scaled(1 / totals[0], {totals[1], totals[2], totals[3]});
  double pressure = 0;
  double capacity = 0;  // the sums of d n, and of d n theta_i
  double inside = 0;
  for (int s = 0; s < composition_.count(); ++s) {
    const double* const c = part(s);
    const double beta = composition_.frame_of(s, frame_).scale;
    const double unit = 1 / (beta * beta);
    const Vector3 u = scaled(beta, shifted(sum.velocity, -1, frame_.center));
    const CentralMoments<double> own(c[0], c, order_, u, 0);
    pressure += unit * own.pressure;
    for (int i = 0, entry = 0; i < 3; ++i) {
      sum.heat_flux[i] += unit / beta * own.heat_flux[i];
      for (int j = i; j < 3; ++j) {
        const double second = c[index_of(moved(moved({}, i, 1), j, 1))];
        sum.stress[entry++] +=
            unit * ((i == j ? std::numbers::sqrt2 * second + c[0] - own.pressure : second) -
                    u[i] * c[1 + j] - u[j] * c[1 + i] + c[0] * u[i] * u[j]);
      }
    }
    const double d = composition_.degrees(s);
    if (d == 0) continue;
    const double* const e = part(composition_.internal_part(s));
    capacity += d * c[0] / composition_.mass(s);
    inside += d * unit * e[0];
    for (int i = 0; i < 3; ++i) sum.heat_flux[i] += d / 2 * unit / beta * (e[1 + i] - u[i] * e[0]);
  }
  const double number = number_density();
  sum.translational_temperature = pressure / number;
  sum.temperature = (3 * pressure + inside) / (3 * number + capacity);
  const bool is_known = inside > 0 && inside < 100 * capacity * sum.temperature;
  sum.internal_temperature = is_known ? inside / capacity : sum.temperature;
  return sum;
}

ComponentMoments PointMoments::component(int species) const {
  const double mass = composition_.mass(species);
  const MolecularMoments own = alone(species);
  const double number = number_density();
  const double fraction = number == 0 ? 0 : own.density / (mass * number);
  const double ratio = mass * own.temperature * frame_.scale * frame_.scale;
  if (own.density > 0 && ratio > 0 && ratio < 100)
    return {fraction, own.velocity, mass * own.temperature};
  const MolecularMoments all = whole();
  return {fraction, all.velocity, all.temperature};
}

}  // namespace rarefy
