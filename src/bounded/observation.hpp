#pragma once

#include <vector>

#include "parallel/communicator.hpp"
#include "solver/solver.hpp"

namespace rarefy {

/// The results of a solution that do not depend on its order or frame, on one rank. Each row has
/// the five invariants, and is padded for storage. In a mixture it is followed by one for each
/// species, of whose fluxes only the mass is set.
struct Observation {
  static constexpr int row = 8;
  std::vector<double> gas;       ///< their densities at each point
  std::vector<double> surfaces;  ///< their fluxes at each surface point, and its temperature

  /// One of every so many rows.
  [[nodiscard]] Observation view(int first, int step) const;
};

/// Where the rows of an observation are.
struct Sites {
  struct InGas {
    Vector3 position;
    double volume;
  };
  struct OnSurface {
    Vector3 position;
    Vector3 normal;  ///< into the gas
    double area;
    int load;
  };
  struct Kind {
    bool is_wall;
    bool takes_mass = false;
    bool is_thermal = false;
  };
  std::vector<InGas> gas;
  std::vector<OnSurface> surfaces;
  std::vector<Kind> kinds;  ///< for each load
  double gas_constant;
  bool is_axisymmetric = false;  ///< forces and torques then add up only along x
  /// If the observation is of one species alone: which, and how much the whole gas varies.
  int species = -1;
  double variation = 0;
};

/// What is too small to judge, because the solutions do not resolve it: shares of the gas's own
/// density, pressure and so on.
struct Negligible {
  double in_fields;
  double in_loads;
  /// Whether true loads add up to nothing, so that any change of their sum is that of an unfinished
  /// solve.
  bool imbalance = false;
};

/// Of the fields, as a share of the gas itself. Collective.
double variation_of(const Observation& solution, const Sites& sites, const Communicator& ranks);

/// How far `other` is from `solution`.
///
/// A load is judged by its own size, but at least by a tenth of the largest of its kind, among
/// which for a wall those on open faces count less. Forces count without the mean pressure on all
/// surfaces, which is judged apart. The mean flow is judged by the mean speed. Root mean squares
/// along each surface and over the gas may be a few times as far off as those totals. Of one
/// species, only the fields and the flows of mass are judged. Collective.
OrderError discrepancy(const Observation& solution, const Observation& other, const Sites& sites,
                       const Negligible& negligible, const Communicator& ranks);

}  // namespace rarefy
