#include "bounded/survey.hpp"

#include <cmath>

#include "adapt/indicator.hpp"

namespace rarefy {

namespace {

// The mean of e_0, and the sum over the points of the square of e - f about its mean, in the low
// degrees that carry heat.
std::array<double, 2> survey_internal(const Discretisation& space, const double* x, int s) {
  const Geometry& geometry = space.geometry;
  enum Column { volume, energy, points, excess, squares, columns };
  const std::vector<double> sums = geometry.sum(columns, [&](Index element, double* sum) {
    for (int point = 0; point < space.points; ++point) {
      const double* const f = space.at(x, element, point, s);
      const double* const e = space.at(x, element, point, space.composition.internal_part(s));
      const double weight = geometry.elements[element].volume * geometry.share(element, point);
      sum[volume] += weight;
      sum[energy] += weight * e[0];
      sum[points] += 1;
      sum[excess] += e[0] - f[0];
      for (const int k : space.internal_contents.low_positions)
        sum[squares] += std::pow(e[k] - f[k], 2);
    }
  });
  return {Contents::background + sums[energy] / sums[volume],
          std::max(0.0, sums[squares] - sums[excess] * sums[excess] / sums[points])};
}

// The points where the gas is clearly negative, beside the densest of the whole and of each
// species.
int unphysical_in(const Discretisation& space, const double* x, Index element,
                  const std::vector<double>& densest) {
  int found = 0;
  for (int point = 0; point < space.points; ++point) {
    const auto [low, densities, mass] = space.mixed_at(x, element, point);
    const double noise = densest.back() / 20;
    const double pressure = low[0] > noise ? low[0] * relative_temperature(low) : 0;
    bool is_sound = std::min(low[0], pressure) > -noise;
    for (int s = 0; s < space.count() && space.count() > 1; ++s)
      is_sound = is_sound && densities[s] > -std::max(1.0, densest[s]) / 20;
    found += is_sound ? 0 : 1;
  }
  return found;
}

// In the middle of the elements: of each species, and last of the whole.
std::vector<double> highest_densities(const Discretisation& space, const double* x) {
  std::vector<double> densest(space.count() + 1);
  for (Index element = 0; element < space.geometry.count(); ++element) {
    double whole = 0;
    for (int s = 0; s < space.count(); ++s) {
      const double own = Contents::background + *space.at(x, element, space.points / 2, s);
      densest[s] = std::max(densest[s], own);
      whole += space.species[s].number * own;
    }
    densest.back() = std::max(densest.back(), whole);
  }
  space.geometry.domain.ranks.max(densest);
  return densest;
}

// For each column of each species, the sum of its square about `means`; and then the mean of that.
std::vector<double> variations(const Discretisation& space, const double* x,
                               const std::vector<double>& means, double volume) {
  const Geometry& geometry = space.geometry;
  const Index all = std::ssize(means);
  return geometry.sum(2 * all, [&](Index element, double* sums) {
    for (int s = 0; s < space.count(); ++s, sums += space.stride) {
      const double* const mean = &means[s * space.stride];
      for (int point = 0; point < space.points; ++point) {
        const double* const c = space.at(x, element, point, s);
        const double weight =
            geometry.elements[element].volume * geometry.share(element, point) / volume;
        for (int k = 0; k < space.stride; ++k) {
          const double square = (c[k] - mean[k]) * (c[k] - mean[k]);
          sums[k] += square;
          sums[all + k] += weight * square;
        }
      }
    }
  });
}

// Of each species, at the mean velocity and temperature of all.
std::vector<Gaussian<double>> mean_maxwellians(const Discretisation& space,
                                               const std::vector<double>& means) {
  EachSpecies<Contents::Low> lows;
  for (int s = 0; s < space.count(); ++s) lows[s] = space.contents.low_of(&means[s * space.stride]);
  if (space.count() == 1) return {local_maxwellian(lows[0].data(), Frame{})};
  const EachSpecies<LocalState> states = space.states_of(space.mixed(lows));
  std::vector<Gaussian<double>> list(space.count());
  for (int s = 0; s < space.count(); ++s) states[s].put_in(list[s], 0);
  return list;
}

}  // namespace

Survey survey(const Discretisation& space, const double* x) {
  const Geometry& geometry = space.geometry;
  const std::vector<MultiIndex>& packed = space.contents.packed;
  const int stride = space.stride;
  const Index all = Index{space.count()} * stride;
  const int degree = geometry.region.degree;
  const std::vector<double> densest = highest_densities(space, x);

  enum Column { volume, points, unphysical, top_modes, first_sum };
  const std::vector<double> totals =
      geometry.sum(first_sum + all, [&](Index element, double* sums) {
        const double size = geometry.elements[element].volume;
        sums[volume] += size;
        sums[points] += space.points;
        sums[unphysical] += unphysical_in(space, x, element, densest);
        for (int s = 0; s < space.count(); ++s) {
          if (degree > 0)
            sums[top_modes] += size * geometry.top_mode_energy(space.at(x, element, 0, s), stride,
                                                               space.contents.low_positions);
          double* const own = sums + first_sum + s * stride;
          for (int point = 0; point < space.points; ++point) {
            const double* const c = space.at(x, element, point, s);
            const double weight = size * geometry.share(element, point);
            for (int k = 0; k < stride; ++k) own[k] += weight * c[k];
          }
        }
      });
  std::vector<double> means(totals.begin() + first_sum, totals.end());
  for (double& value : means) value /= totals[volume];
  const std::vector<double> squares = variations(space, x, means, totals[volume]);
  const std::vector<Gaussian<double>> shapes = mean_maxwellians(space, means);

  Survey result;
  double low_variation = 0;
  for (int s = 0; s < space.count(); ++s) {
    std::vector<double> maxwellian(basis_size(space.contents.order));
    add_gaussian(shapes[s], Frame{}, space.contents.order, maxwellian.data());
    std::vector<double> degree_energies(space.contents.order + 1);
    for (int k = 0, i = s * stride; k < std::ssize(packed); ++k, ++i) {
      const double whole = means[i] + (k == 0 ? Contents::background : 0);
      const double excess = std::pow(whole - maxwellian[index_of(packed[k])], 2);
      result.size += squares[i] + totals[points] * means[i] * means[i];
      result.disturbance += squares[i] + totals[points] * excess;
      degree_energies[degree_of(packed[k])] += squares[all + i] + whole * whole;
      if (degree_of(packed[k]) <= 3) low_variation += squares[all + i] + excess;
    }
    const Contents::Low mean = space.contents.low_of(&means[s * stride]);
    result.densities.push_back(mean[0]);
    if (space.count() == 1 || mean[0] > 1e-4)
      result.indicator =
          std::max(indicator_at(degree_energies, space.contents.order), result.indicator);
    const double d = space.composition.degrees(s);
    const auto [internal_energy, internal_squares] =
        d > 0 ? survey_internal(space, x, s) : std::array<double, 2>{};
    result.size += internal_squares;
    result.disturbance += internal_squares;
    const Discretisation::Species& own = space.species[s];
    Invariants amounts = invariants_of(mean.data(), own.frame);
    amounts[4] += d / 2 * internal_energy / std::pow(own.frame.scale, 2);
    for (std::size_t i = 0; i < amounts.size(); ++i)
      result.invariants[i] += amounts[i] * (own.density_unit * totals[volume]);
  }
  result.size = std::sqrt(result.size);
  // The Maxwellian of a wild iterate's mean can be of any size.
  result.disturbance = std::fmin(std::sqrt(result.disturbance), 2 * result.size);
  if (geometry.region.is_axisymmetric) result.invariants[2] = result.invariants[3] = 0;
  result.low_variation = totals[volume] * low_variation;
  result.least_density = densest.back() / 100;
  result.unphysical_points = totals[unphysical];
  // The first polynomial that is left out is smaller again, as the highest is to those before it.
  // Variation near round-off counts as none.
  const double share =
      std::sqrt(totals[top_modes] / totals[volume] / std::max(low_variation, 1e-22));
  if (degree > 0) result.spatial_tail = std::pow(std::min(1.0, share), 1 + 1.0 / degree);
  return result;
}

}  // namespace rarefy
