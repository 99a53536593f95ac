#include "periodic/diagnostics.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>
#include <random>

namespace rarefy {
namespace {

constexpr Index grain = 64;
constexpr int invariant_count = std::tuple_size_v<Invariants>;

// A point's row of values: the invariants in round units, these, the degree energies, and last two
// maxima.
enum Column {
  squares = invariant_count,
  high_mode_squares,
  invariants,
  first_degree = invariants + invariant_count
};

// Mass, momentum and energy can be weighed against each other only in units that suit the gas: here
// the power of 4 nearest to its thermal speed, about the nearest multiple of 8 such units.
Frame in_round_units(Frame frame) {
  const double unit = std::exp2(2 * std::round(-std::log2(frame.scale) / 2));
  for (double& center : frame.center) center = std::remainder(center / unit, 8);
  frame.scale *= unit;
  return frame;
}

void fill_degree_energies(const double* c, int order, double* energies) {
  for (int degree = 0; degree <= order; ++degree) {
    const int first = basis_size(degree - 1);
    energies[degree] = sum_of_squares(c + first, basis_size(degree) - first);
  }
}

enum class Fault { none, not_finite, density, temperature, internal_temperature };

// One species of a mixture may dip below zero where it is absent.
Fault fault_of(const Field& field, Index point, int species, const double* energies,
               const Frame& frame) {
  if (!std::isfinite(std::reduce(energies, energies + field.order() + 1))) return Fault::not_finite;
  if (field.species() > 1) {
    if (species + 1 < field.species()) return Fault::none;
    const PointMoments gas = field.at(point, frame);
    const MolecularMoments whole = gas.whole();
    if (!(whole.density > 0 && gas.number_density() > 0)) return Fault::density;
    return whole.translational_temperature > 0 ? Fault::none : Fault::temperature;
  }
  const double* const c = field.row(point);
  if (!(c[0] > 0)) return Fault::density;
  if (!(local_maxwellian(c, frame).temperature[0] > 0)) return Fault::temperature;
  return *field.row(point, field.parts() - 1) > 0 ? Fault::none : Fault::internal_temperature;
}

std::string describe(Fault fault, const MolecularMoments& gas, double gas_constant) {
  if (fault == Fault::not_finite) return "the state is not finite";
  if (fault == Fault::density) return fmt::format("the density is {:.4g}", gas.density);
  if (fault == Fault::internal_temperature)
    return fmt::format("the internal temperature is {:.4g}",
                       gas.internal_temperature / gas_constant);
  return fmt::format("the temperature is {:.4g}", gas.translational_temperature / gas_constant);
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

Diagnostician::Diagnostician(const Domain& domain, double gas_constant)
    : domain_(domain), gas_constant_(gas_constant) {
  for (int axis = 0; axis < domain.grid.dimensions; ++axis) {
    if (domain.grid.points[axis] == 1) continue;
    axes_.push_back({{domain, axis, Pack::width}});
  }
}

template <class Use>
void Diagnostician::filter(LineFilter Axis::*kind, double* values, int columns, int used,
                           const Use& use) {
  const auto load = [=](const AxisFilter::Strip& strip) {
    for (Index j = 0; j < strip.tile.rows; ++j) {
      const double* const point = values + (strip.first_point + j * strip.point_stride) * columns;
      double* const row = strip.tile.values + j * strip.tile.row_stride;
      for (int i = 0; i < Pack::width; ++i) row[i] = i < used ? point[i] : 0;
    }
  };
  Pack* const filtered = filtered_.reserve<Pack>(domain_.slab.points);
  for (Axis& axis : axes_) {
    axis.lines.apply(axis.*kind, load, {doubles(filtered), Pack::width});
    parallel_for(domain_.slab.points, 16 * grain,
                 [&](Index point) { use(values + point * columns, doubles(filtered + point)); });
  }
}

// A sum of coefficients with random signs has the mean square of them all, so four such probes of
// each of the two highest degrees stand for the whole of it.
Ripples Diagnostician::ripples(const Field& field, int species) {
  if (axes_.empty()) return {};
  constexpr int probes = 4;
  enum Column {
    low = 2 * probes,
    means = low + basis_size(2),
    slopes = means,
    columns = slopes + 2
  };
  const int order = field.order();
  if (std::ssize(signs_) < field.size()) {
    std::mt19937 bits(1);
    signs_.resize(field.size());
    for (auto& signs : signs_) {
      for (double& sign : signs) sign = (bits() & 1024U) != 0 ? 0.5 : -0.5;
    }
  }
  double* const values = values_.reserve(field.points() * columns);
  parallel_for(field.points(), grain, [&](Index point) {
    const double* const c = field.row(point, species);
    double* const row = values + point * columns;
    for (int drop = 0; drop < 2; ++drop) {
      std::array<double, probes> sums{};
      for (int k = basis_size(order - drop - 1); k < basis_size(order - drop); ++k) {
        for (int i = 0; i < probes; ++i) sums[i] += signs_[k][i] * c[k];
      }
      std::copy(sums.begin(), sums.end(), row + drop * probes);
    }
    std::copy_n(c, basis_size(2), row + low);
    row[slopes] = row[slopes + 1] = 0;
  });
  filter(&Axis::derivative, values, columns, low, [](double* row, const double* slope) {
    for (int i = 0; i < low; ++i) row[slopes + i / probes] += slope[i] * slope[i];
  });
  const auto points = static_cast<double>(domain_.grid.size());
  std::vector<double> mean = domain_.reduce(values, columns);
  for (double& sum : mean) sum /= points;

  double* const deviations = doubles(filtered_.reserve<Pack>(field.points()));
  parallel_for(field.points(), 16 * grain, [&](Index point) {
    std::array<double, 2> sums{};
    for (int i = 0; i < means; ++i)
      sums[i < low ? 0 : 1] += std::pow(values[point * columns + i] - mean[i], 2);
    std::copy(sums.begin(), sums.end(), deviations + 2 * point);
  });
  const std::vector<double> squares = domain_.reduce(deviations, 2);
  const double top = std::sqrt(squares[0] / points);
  return {mean[low], std::sqrt(squares[1] / points), top,
          top > 0 ? std::sqrt(mean[slopes] + mean[slopes + 1]) / top : 0, std::sqrt(mean[slopes])};
}

double Diagnostician::wavenumber(const Field& field) {
  double highest = 0;
  for (int s = 0; s < field.species(); ++s) highest = std::max(highest, wavenumber_of(field, s));
  return highest;
}

double Diagnostician::wavenumber_of(const Field& field, int species) {
  enum Column { slopes = Pack::width, columns };
  double* const values = values_.reserve(field.points() * columns);
  for (Index point = 0; point < field.points(); ++point)
    *std::copy_n(field.row(point, species), Pack::width, values + point * columns) = 0;
  filter(&Axis::derivative, values, columns, Pack::width, [](double* row, const double* slope) {
    row[slopes] += sum_of_squares(slope, Pack::width);
  });
  const std::vector<double> sums = domain_.reduce(values, columns);
  const auto points = static_cast<double>(domain_.grid.size());
  for (Index point = 0; point < field.points(); ++point) {
    double deviation = 0;
    for (int i = 0; i < Pack::width; ++i)
      deviation += std::pow(field.row(point, species)[i] - sums[i] / points, 2);
    values[point] = deviation;
  }
  const double variation = domain_.reduce(values, 1)[0];
  return variation > 0 ? std::sqrt(sums[slopes] / variation) : 0;
}

Diagnostics Diagnostician::examine(const Field& field, const Frame& frame) {
  Diagnostics result;
  for (int s = 0; s < field.species(); ++s) examine_species(field, frame, s, result);
  return result;
}

void Diagnostician::examine_species(const Field& field, const Frame& frame, int species,
                                    Diagnostics& result) {
  const int order = field.order();
  const int sums = first_degree + order + 1;
  const int columns = sums + 2;
  const Index grid_size = domain_.grid.size();
  const Slab& slab = domain_.slab;
  Frame round_frame = field.composition().frame_of(species, frame);
  if (!axes_.empty()) round_frame = in_round_units(round_frame);
  round_frame.scale /= field.composition().root_mass(species);
  double* const values = values_.reserve(field.points() * columns);
  parallel_for(field.points(), grain, [&](Index point) {
    const double* const c = field.row(point, species);
    double* const row = values + point * columns;
    std::ranges::copy(field.at(point, round_frame).invariants(species), row);
    std::ranges::copy(field.at(point, frame).invariants(species), row + invariants);
    row[squares] = std::inner_product(row, row + invariant_count, row, 0.0);
    row[high_mode_squares] = 0;
    fill_degree_energies(c, order, row + first_degree);
    const bool sound = fault_of(field, point, species, row + first_degree, frame) == Fault::none;
    row[sums] = c[0];
    row[sums + 1] = sound ? 0 : static_cast<double>(grid_size - slab.first_point - point);
  });
  filter(&Axis::high_pass, values, columns, invariant_count, [](double* row, const double* high) {
    row[high_mode_squares] += std::inner_product(high, high + invariant_count, high, 0.0);
  });
  const std::vector<double> totals = domain_.reduce(values, sums, 2);

  result.degree_energies.emplace_back(&totals[first_degree], &totals[sums]);
  for (int i = 0; i < invariant_count; ++i)
    result.invariants[i] += totals[invariants + i] * domain_.grid.cell_volume();
  result.largest_densities.push_back(totals[sums]);
  if (totals[squares] > 0)
    result.spatial_tail = std::max(result.spatial_tail, tail_share(totals, grid_size));

  if (totals[sums + 1] > 0 && result.fault.empty()) {
    const Index point = grid_size - static_cast<Index>(totals[sums + 1]);
    const auto owner = static_cast<int>(point / domain_.grid.plane_size() / slab.block);
    if (owner == domain_.ranks.rank()) {
      const Index local = point - slab.first_point;
      const Fault fault =
          fault_of(field, local, species, values + local * columns + first_degree, frame);
      result.fault = describe(fault, field.moments(local, frame), gas_constant_) +
                     domain_.grid.describe(point);
    }
    domain_.ranks.broadcast(result.fault, owner);
  }
}

std::vector<std::vector<double>> Diagnostician::degree_energies(const Field& field) {
  const int columns = field.order() + 1;
  double* const values = values_.reserve(field.points() * columns);
  std::vector<std::vector<double>> energies(field.species());
  for (int s = 0; s < field.species(); ++s) {
    parallel_for(field.points(), grain, [&](Index point) {
      fill_degree_energies(field.row(point, s), field.order(), values + point * columns);
    });
    energies[s] = domain_.reduce(values, columns);
  }
  return energies;
}

}  // namespace rarefy
