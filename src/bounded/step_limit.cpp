#include "bounded/step_limit.hpp"

#include <cmath>

#include "simd/blocks.hpp"

namespace rarefy {

// Each species counts by its number, since a trace changes nothing but itself.
double allowed_share(const Discretisation& space, Index element, const double* x,
                     const double* change, double step_limit) {
  const int size = space.points * space.stride;
  EachSpecies<Contents::Low> means;
  EachSpecies<Contents::Low> steps;
  double own = 0;
  double changed = 0;
  for (int s = 0; s < space.count(); ++s) {
    const double* const c = space.at(x, element, 0, s);
    const double weight = std::pow(space.species[s].number, 2);
    means[s] = Contents::whole(space.mean_departure(c, element));
    steps[s] = space.mean_departure(change + s * size, element);
    own += weight * sum_of_squares(c, size);
    for (int point = 0; point < space.points; ++point)
      own += weight * Contents::background * (Contents::background + 2 * c[point * space.stride]);
    changed += weight * sum_of_squares(change + s * size, size);
  }
  double share = std::min(1.0, step_limit * std::sqrt(std::abs(own) / changed));
  const Contents::Low before = space.mixed(means).whole;
  const double temperature = relative_temperature(before);
  if (!(before[0] > 0 && temperature > 0)) return share;
  const auto is_near = [&](double ratio) {
    return ratio * (1 + 2 * step_limit) > 1 && ratio < 1 + 2 * step_limit;
  };
  for (; share > 1e-6; share *= 0.7) {
    EachSpecies<Contents::Low> moved;
    for (int s = 0; s < space.count(); ++s) {
      for (std::size_t k = 0; k < before.size(); ++k)
        moved[s][k] = means[s][k] + share * steps[s][k];
    }
    const Contents::Low after = space.mixed(moved).whole;
    if (is_near(after[0] / before[0]) && is_near(relative_temperature(after) / temperature)) break;
  }
  return share;
}

}  // namespace rarefy
