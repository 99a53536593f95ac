#pragma once

#include "velocity/composition.hpp"
#include "velocity/moments.hpp"

namespace rarefy {

/// The moments of the parts of one point, which lie `stride` apart. Temperatures are the common R
/// T.
class PointMoments {
 public:
  /// The composition must outlive it.
  PointMoments(const Composition& composition, const double* parts, Index stride, int order,
               const Frame& frame)
      : composition_(composition), parts_(parts), stride_(stride), order_(order), frame_(frame) {}

  /// The velocity is that of the mass, and all else is about it.
  [[nodiscard]] MolecularMoments whole() const;
  /// The densities of mass, momentum and energy, the internal energy included.
  [[nodiscard]] Invariants invariants() const;
  [[nodiscard]] Invariants invariants(int species) const;
  /// In units of the first species' mass.
  [[nodiscard]] double number_density() const;
  [[nodiscard]] double heat_ratio() const;

  /// Where a species is absent, it has the velocity and temperature of the whole.
  [[nodiscard]] ComponentMoments component(int species) const;

 private:
  [[nodiscard]] const double* part(int number) const { return parts_ + number * stride_; }
  [[nodiscard]] MolecularMoments alone(int species) const;

  const Composition& composition_;
  const double* parts_;
  Index stride_;
  int order_;
  Frame frame_;
};

}  // namespace rarefy
