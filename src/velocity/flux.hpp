#pragma once

#include <cstdint>
#include <vector>

#include "simd/pack.hpp"
#include "simd/tiles.hpp"

namespace rarefy {

/// Multiplication of f by the scaled velocity beta v_d, on rows of coefficients:
///   flux_k = drift c_k + sqrt(k_d) c_{k - e_d} + sqrt(k_d + 1) c_{k + e_d},
/// with drift = beta zeta_d, and without the term beyond the order.
///
/// The neighbours of consecutive coefficients lie close together, so a register of fluxes is a sum
/// of about three terms, each a window of the row, permuted and weighted.
class Flux {
 public:
  /// For the instruction set now in use.
  Flux(int order, int axis);

  /// Rows of coefficients, padded with zeros to a multiple of 8.
  struct Source {
    const double* values;
    Index row_stride;
    Index ahead;  ///< from here to what the next call will read, which is prefetched
  };

  /// Fills `out` with the fluxes from `first_column` on.
  void apply(const Source& c, double drift, int first_column, const Tile& out) const;

  struct Term {
    Pack weights;
    alignas(Pack) std::array<std::int64_t, Pack::width> permutation;
    int window;
  };
  struct Table {
    std::vector<Term> terms;
    std::vector<int> first_terms{0};  ///< for each register of fluxes
  };

 private:
  Table table_;
};

}  // namespace rarefy
