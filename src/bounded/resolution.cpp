#include "bounded/resolution.hpp"

#include <cmath>

namespace rarefy {
namespace {

// The sum of squares of a Maxwellian's coefficients at the two degrees after the order.
double missing_energy(const Discretisation::Low& c, int order) {
  const Gaussian<double> maxwellian = local_maxwellian(c.data(), Frame{});
  const int top = order + 2;
  std::array<double, max_order + 3> energies{1};
  for (int axis = 0; axis < 3; ++axis) {
    std::array<double, max_order + 3> m{};
    gaussian_factor(maxwellian.velocity[axis], maxwellian.temperature[axis] - 1, top, m.data());
    for (int degree = top; degree > 0; --degree) {
      for (int k = 1; k <= degree; ++k) energies[degree] += energies[degree - k] * m[k] * m[k];
    }
  }
  return c[0] * c[0] * (energies[top - 1] + energies[top]);
}

}  // namespace

Resolution estimate_resolution(const Iteration& iteration, double driving, double wall_area,
                               bool is_steady) {
  const Discretisation& space = iteration.space;
  const Mesh& mesh = space.mesh;
  const Grid& grid = mesh.domain.grid;
  const int order = space.ordinates.order();
  enum Column { volume, missing, width, columns };
  const std::vector<double> sums = mesh.sum(columns, [&](Index element, double* sum) {
    const Mesh::Element& cell = mesh.elements[element];
    const Discretisation::Low mean = space.mean_low(iteration.latest(), element);
    const double rate = iteration.source.rate_of(mean);
    sum[volume] += cell.volume();
    sum[missing] += cell.volume() * missing_energy(mean, order);
    for (int axis = 0; axis < grid.dimensions; ++axis) {
      if (grid.elements->count(axis) > 1 || !grid.elements->periodic[axis])
        sum[width] += cell.volume() * cell.size[axis] * (rate + 1 / grid.length[axis]);
    }
  });
  const Survey& survey = iteration.measured();
  const bool at_rest = survey.disturbance < 1e-11 * std::sqrt(grid.size());

  Resolution result{survey.spatial_tail, 0};
  // Constant elements add a diffusion of their own, as if the free path were longer by half of
  // them.
  if (grid.elements->degree == 0 && !at_rest)
    result.in_space = std::min(1.0, sums[width] / sums[volume] / 2);
  if (survey.unphysical_points > 0) result.in_space = 1;

  // Collisions lead toward a Maxwellian that the series cuts short. In thin gas the ordinates are
  // too few for the beams from the faces, though steady flight along one axis is exact. The lowest
  // orders conduct heat wrongly. The factors are fitted to cavities and plates against order 24.
  const double thickness = iteration.thickness();
  const double cut = std::sqrt(sums[missing] / sums[volume]) * thickness / (1 + thickness) /
                     std::max(driving, 1e-11) / 8;
  const double rays = 1.3 / std::pow(order + 0.5, 2) / (1 + thickness / 1.5);
  // A slender channel passes gas at grazing angles, down to its gap over the longest flight. The
  // slowest ordinate sets the least angle that there is.
  const double flight =
      std::min(std::ranges::max(grid.lengths()), 1.25 * width_to_cross(grid) / thickness);
  const double slenderness = grid.dimensions > 1 ? flight * wall_area / (2 * sums[volume]) : 0;
  const double grazing = 0.01 * std::pow(2.2 * slenderness / std::pow(order + 1, 1.5), 2);
  const bool is_exact = grid.dimensions == 1 && thickness == 0 && is_steady;
  if (!at_rest && !is_exact)
    result.in_velocity = std::max({cut, rays, grazing, 0.4 * std::pow(4, 2 - order)});
  return result;
}

}  // namespace rarefy
