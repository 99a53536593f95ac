#include "bounded/resolution.hpp"

#include <cmath>

namespace rarefy {

double error_in_space(const Iteration& iteration) {
  const Discretisation& space = iteration.space;
  const Geometry& geometry = space.geometry;
  const Survey& survey = iteration.measured();
  if (survey.unphysical_points > 0) return 1;
  if (iteration.rms_disturbance() < 1e-11) return survey.spatial_tail;
  // A parabola has a large highest polynomial and no error, which its small jumps show.
  if (geometry.region.degree > 0) {
    double jumps = 0;
    for (int s = 0; s < space.count(); ++s)
      jumps += geometry.jump_energy(iteration.latest() + space.rows_start(s), space.stride,
                                    space.contents.low_positions);
    return std::fmin(survey.spatial_tail, std::sqrt(jumps / survey.low_variation));
  }

  const std::vector<double> sums = geometry.sum(2, [&](Index element, double* sum) {
    const double rate = iteration.source.rate_in(iteration.latest(), element);
    sum[0] += geometry.elements[element].volume;
    sum[1] += geometry.elements[element].volume * geometry.false_diffusion(element, rate);
  });
  return std::min(1.0, sums[1] / sums[0]);
}

}  // namespace rarefy
