#pragma once

#include <vector>

#include "velocity/symmetry.hpp"

namespace rarefy {

/// What each point of an iterate holds of one distribution: a row with its packed Hermite
/// coefficients, less the background.
struct Contents {
  /// The amount of the frame's own Maxwellian that is left out.
  static constexpr double background = 1;
  enum Kind { mass, momentum, energy = 4, kinds };
  /// What collisions conserve: a weighted sum of some low coefficients, of which a symmetry may
  /// leave none.
  struct Invariant {
    Kind kind;
    std::vector<int> parts{};
    std::vector<double> weights{};
    int species = 0;  ///< whose mass it is
  };

  /// The coefficients are packed in this order, c_0 first.
  explicit Contents(std::vector<MultiIndex> indices, int highest_low = 3);

  [[nodiscard]] int low_count() const { return static_cast<int>(low.size()); }
  /// Where c_k is packed; -1 if it is not.
  [[nodiscard]] int position_of(const MultiIndex& k) const;

  /// Coefficients of degree up to 3, in the order of the basis.
  using Low = std::array<double, basis_size(3)>;
  /// Those of a row as they stand, and with the background.
  [[nodiscard]] Low low_departure(const double* row) const;
  [[nodiscard]] static Low whole(Low departure) {
    departure[0] += background;
    return departure;
  }
  [[nodiscard]] Low low_of(const double* row) const { return whole(low_departure(row)); }

  std::vector<MultiIndex> packed;
  int low_degree;
  int order = 0;
  int stride;  ///< doubles in a row, padded with zeros to a multiple of 8
  /// The coefficients up to the low degree, which the correction solves for, and their places.
  std::vector<MultiIndex> low;
  std::vector<int> low_positions;
  std::vector<Invariant> invariants;
};

/// The unknowns of the correction at a point, of all distributions.
struct LowUnknowns {
  int count;
  std::vector<Contents::Invariant> invariants;
};

}  // namespace rarefy
