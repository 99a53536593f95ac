#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "grid/grid.hpp"
#include "mesh/locator.hpp"

namespace rarefy {

/// Why the fields of one grid say nothing about another; empty if they cover the same gas.
std::string domain_mismatch(const Grid& from, const Grid& to);

/// Evaluates fields at the points of another grid of the same domain, by their own basis: Fourier
/// modes, or the polynomials of their elements. It holds one plane of the source at a time.
class Interpolation {
 public:
  Interpolation(const Grid& from, const Grid& to);

  /// Fills rows of `width` numbers for a plane of the source.
  using ReadPlane = std::function<void(Index plane, double* rows)>;
  /// The rows of some planes of the target.
  [[nodiscard]] std::vector<double> planes(Index first, Index count, int width,
                                           const ReadPlane& read) const;

  /// The source points from `first` on that make one target point.
  struct Stencil {
    Index first;
    std::vector<double> weights;
  };
  static Stencil stencil(const Grid& from, int axis, double x);

 private:
  [[nodiscard]] std::vector<double> along(int axis, const std::vector<double>& values,
                                          Index inner) const;

  Grid from_;
  Grid to_;
  std::array<std::vector<Stencil>, 2> in_planes_;
};

/// The same at any position, where either grid is a mesh. Just outside a mesh it gives the nearest
/// value.
class PointInterpolation {
 public:
  /// The grid must outlive it.
  explicit PointInterpolation(const Grid& from);
  /// The points of the source, ascending, and their weights.
  [[nodiscard]] std::vector<std::pair<Index, double>> at(const Vector3& position) const;
  /// Calls visit(point, weight) with those of them that a slab holds.
  void for_each(const Vector3& position, const Slab& slab,
                const std::function<void(Index, double)>& visit) const;
  /// The position or, on the face of a solid, one just on the gas's side. None if there is no gas.
  [[nodiscard]] std::optional<Vector3> in_gas(const Vector3& position) const;

 private:
  const Grid& from_;
  std::optional<Locator> locator_;
};

}  // namespace rarefy
