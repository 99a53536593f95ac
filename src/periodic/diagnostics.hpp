#pragma once

#include <string>
#include <vector>

#include "fourier/axis_filter.hpp"
#include "grid/field.hpp"
#include "velocity/moments.hpp"

namespace rarefy {

/// What is known of a state as a whole. It has the same bits on every rank.
struct Diagnostics {
  // Of each species:
  std::vector<std::vector<double>> degree_energies;  ///< the sum of c_k^2 at each degree
  std::vector<double> largest_densities;

  Invariants invariants{};  ///< integrals over the domain

  /// The root of the share that the top third of the wavenumbers has in the spatial variation of
  /// mass, momentum and energy, in the worst species.
  double spatial_tail = 0;
  /// What is wrong at the first unphysical point, and where; empty if there is none.
  std::string fault;
};

/// Root mean squares over the grid, of what the Echo of a state depends on.
struct Ripples {
  double mean_density = 0;
  double low_variation = 0;  ///< about their means, of the coefficients of degree up to 2
  double top_variation = 0;  ///< the same, of the two highest degrees
  double top_wavenumber = 0;
  double top_gradient = 0;  ///< of the highest degree
};

/// Measures states of any order. Every function is collective.
class Diagnostician {
 public:
  explicit Diagnostician(const Domain& domain, double gas_constant = 1);

  Diagnostics examine(const Field& field, const Frame& frame);
  std::vector<std::vector<double>> degree_energies(const Field& field);

  Ripples ripples(const Field& field, int species);
  /// The root mean square wavenumber of the variation in the lowest coefficients, in the species
  /// that has the highest; 0 without any.
  double wavenumber(const Field& field);

 private:
  struct Axis {
    AxisFilter lines;
    LineFilter high_pass = lines.make(FilterKind::high_pass);
    LineFilter derivative = lines.make(FilterKind::derivative);
  };
  void examine_species(const Field& field, const Frame& frame, int species, Diagnostics& result);
  double wavenumber_of(const Field& field, int species);

  /// Filters the first `used` columns of each point's row along each axis in turn, and calls
  /// use(row, filtered).
  template <class Use>
  void filter(LineFilter Axis::*kind, double* values, int columns, int used, const Use& use);

  const Domain& domain_;
  double gas_constant_;
  std::vector<Axis> axes_;
  std::vector<std::array<double, 4>> signs_;
  Buffer values_;
  Buffer filtered_;
};

}  // namespace rarefy
