#include "solver/diagnostics.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

namespace rarefy {
namespace {

constexpr Index grain = 64;
constexpr int invariant_count = std::tuple_size_v<Invariants>;

// A point's row of values: the invariants, these, the degree energies, and last two maxima.
enum Column { squares = invariant_count, high_mode_squares, first_degree };

void fill_degree_energies(const double* c, int order, double* energies) {
  for (int degree = 0; degree <= order; ++degree) {
    const int first = basis_size(degree - 1);
    energies[degree] = sum_of_squares(c + first, basis_size(degree) - first);
  }
}

enum class Fault { none, not_finite, density, temperature };

Fault fault_of(const double* c, const double* energies, int order, const Frame& frame) {
  if (!std::isfinite(std::reduce(energies, energies + order + 1))) return Fault::not_finite;
  if (!(c[0] > 0)) return Fault::density;
  return local_maxwellian(c, frame).temperature[0] > 0 ? Fault::none : Fault::temperature;
}

std::string describe(Fault fault, const double* c, const Frame& frame) {
  if (fault == Fault::not_finite) return "the state is not finite";
  if (fault == Fault::density) return fmt::format("the density is {:.4g}", c[0]);
  return fmt::format("the temperature is {:.4g}", local_maxwellian(c, frame).temperature[0]);
}

// Variation below a millionth of the fields themselves counts as none, which keeps round-off out.
double tail_share(const std::vector<double>& totals, Index points) {
  double variation = totals[squares];
  for (int i = 0; i < invariant_count; ++i)
    variation -= totals[i] * totals[i] / static_cast<double>(points);
  return std::min(
      1.0, std::sqrt(totals[high_mode_squares] / std::max(variation, 1e-12 * totals[squares])));
}

}  // namespace

Diagnostician::Diagnostician(const Domain& domain) : domain_(domain) {
  for (int axis = 0; axis < domain.grid.dimensions; ++axis) {
    if (domain.grid.points[axis] == 1) continue;
    high_passes_.emplace_back(domain, axis, FilterKind::high_pass, invariant_count);
  }
}

void Diagnostician::add_high_mode_energy(double* values, int columns) {
  const auto load = [=](const AxisFilter::Strip& strip) {
    for (Index j = 0; j < strip.tile.rows; ++j) {
      const double* const point = values + (strip.first_point + j * strip.point_stride) * columns;
      double* const row = strip.tile.values + j * strip.tile.row_stride;
      for (int i = 0; i < Pack::width; ++i) row[i] = i < invariant_count ? point[i] : 0;
    }
  };
  Pack* const filtered = filtered_.reserve<Pack>(domain_.slab.points);
  for (AxisFilter& filter : high_passes_) {
    filter.apply(load, {doubles(filtered), Pack::width});
    parallel_for(domain_.slab.points, 16 * grain, [&](Index point) {
      const double* const row = doubles(filtered + point);
      values[point * columns + high_mode_squares] +=
          std::inner_product(row, row + invariant_count, row, 0.0);
    });
  }
}

Diagnostics Diagnostician::examine(const Field& field, const Frame& frame) {
  const int order = field.order();
  const int sums = first_degree + order + 1;
  const int columns = sums + 2;
  const Index grid_size = domain_.grid.size();
  const Slab& slab = domain_.slab;
  double* const values = values_.reserve(field.points() * columns);
  parallel_for(field.points(), grain, [&](Index point) {
    const double* const c = field.row(point);
    double* const row = values + point * columns;
    const Invariants invariants = invariants_of(c, frame);
    std::copy(invariants.begin(), invariants.end(), row);
    row[squares] = std::inner_product(row, row + invariant_count, row, 0.0);
    row[high_mode_squares] = 0;
    fill_degree_energies(c, order, row + first_degree);
    const bool sound = fault_of(c, row + first_degree, order, frame) == Fault::none;
    row[sums] = c[0];
    row[sums + 1] = sound ? 0 : static_cast<double>(grid_size - slab.first_point - point);
  });
  add_high_mode_energy(values, columns);
  const std::vector<double> totals = domain_.reduce(values, sums, 2);

  Diagnostics result;
  result.degree_energies.assign(&totals[first_degree], &totals[sums]);
  for (int i = 0; i < invariant_count; ++i)
    result.invariants[i] = totals[i] * domain_.grid.cell_volume();
  result.largest_density = totals[sums];
  result.spatial_tail = tail_share(totals, grid_size);
  if (totals[sums + 1] > 0) {
    const Index point = grid_size - static_cast<Index>(totals[sums + 1]);
    const auto owner = static_cast<int>(point / domain_.grid.plane_size() / slab.block);
    if (owner == domain_.ranks.rank()) {
      const Index local = point - slab.first_point;
      const Fault fault =
          fault_of(field.row(local), values + local * columns + first_degree, order, frame);
      result.fault = describe(fault, field.row(local), frame) + domain_.grid.describe(point);
    }
    domain_.ranks.broadcast(result.fault, owner);
  }
  return result;
}

std::vector<double> Diagnostician::degree_energies(const Field& field) {
  const int columns = field.order() + 1;
  double* const values = values_.reserve(field.points() * columns);
  parallel_for(field.points(), grain, [&](Index point) {
    fill_degree_energies(field.row(point), field.order(), values + point * columns);
  });
  return domain_.reduce(values, columns);
}

}  // namespace rarefy
