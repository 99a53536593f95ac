#pragma once

#include <string>
#include <vector>

#include "space/axis_filter.hpp"
#include "space/field.hpp"
#include "velocity/moments.hpp"

namespace rarefy {

/// What is known of a state as a whole. It has the same bits on every rank.
struct Diagnostics {
  std::vector<double> degree_energies;  ///< the sum of c_k^2 at each degree
  Invariants invariants{};              ///< integrals over the domain
  double largest_density = 0;
  /// The root of the share that the top third of the wavenumbers has in the spatial variation of
  /// mass, momentum and energy.
  double spatial_tail = 0;
  /// What is wrong at the first unphysical point, and where; empty if there is none.
  std::string fault;
};

/// Measures states of any order, in one pass and one Allreduce. Every function is collective.
class Diagnostician {
 public:
  explicit Diagnostician(const Domain& domain);

  Diagnostics examine(const Field& field, const Frame& frame);
  std::vector<double> degree_energies(const Field& field);

 private:
  void add_high_mode_energy(double* values, int columns);

  const Domain& domain_;
  std::vector<AxisFilter> high_passes_;
  Buffer values_;
  Buffer filtered_;
};

}  // namespace rarefy
