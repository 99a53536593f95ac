#pragma once

#include "surfaces/surface.hpp"

namespace rarefy {

/// A surface's conditions on one side of an element, as the side's Gauss points can hold them.
///
/// Values at those points would miss a port that lies between them. So each quantity is projected
/// on the side's polynomials, and then drawn toward its mean as far as it leaves its true range.
/// Both keep its integral. Of an open face it is the flux of entering mass that is projected, and
/// the rest are weighed by that.
struct SideConditions {
  using Values = Conditions::Values;
  /// A node of a rule that resolves the conditions on the side.
  struct Sample {
    double weight;
    Values values;
    std::vector<double> basis;  ///< the side's Lagrange polynomials here
  };
  static Values values_of(const Surface& surface, int species, const Vector3& position,
                          const Vector3& normal, double time);

  /// `sampled` is called if the surface varies in space. It may be null for a side that is a point.
  SideConditions(const Surface& surface, int species, const std::vector<SurfaceSite>& points,
                 double time, const std::function<std::vector<Sample>()>& sampled);

  std::vector<Conditions> at_points;
  /// For each quantity, integrals over the side: of itself, and of how far the points miss it.
  /// Zero if the surface is uniform.
  Values integrals{};
  Values misfits{};
};

}  // namespace rarefy
