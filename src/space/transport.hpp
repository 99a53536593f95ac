#pragma once

#include <vector>

#include "space/axis_filter.hpp"
#include "space/field.hpp"

namespace rarefy {

/// The free-flight term, -v . grad f, with Fourier derivatives. Along axis d the flux of c_k is
///   zeta_d c_k + (sqrt(k_d) c_{k - e_d} + sqrt(k_d + 1) c_{k + e_d}) / beta,
/// less the term beyond the order. The grid sum of every coefficient is conserved.
class Transport {
 public:
  /// Collective.
  Transport(const Domain& domain, int order);

  /// Whether the term is zero: no axis has a mode below the Nyquist wavenumber.
  [[nodiscard]] bool vanishes() const { return axes_.empty(); }

  /// Overwrites `out`. Collective.
  void apply(const Field& c, const Frame& frame, Field& out);

 private:
  struct Neighbours {
    int below, above;
    double below_weight, above_weight;
  };
  struct Axis {
    int index;
    AxisFilter derivative;
    std::vector<Neighbours> neighbours;
  };
  std::vector<Axis> axes_;
};

}  // namespace rarefy
