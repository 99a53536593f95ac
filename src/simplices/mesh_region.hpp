#pragma once

#include <map>

#include "geometry/region.hpp"
#include "geometry/side_conditions.hpp"
#include "ordinates/directions.hpp"
#include "simplices/reference_simplex.hpp"

namespace rarefy {

/// A mesh of curved simplices.
class MeshRegion final : public Region {
 public:
  MeshRegion(const Grid& whole, std::vector<Surface> all_surfaces);

  [[nodiscard]] std::unique_ptr<Geometry> part(const Domain& domain) const override;
  [[nodiscard]] int pocket_of(Index point) const override {
    return pocket_of_element[point / element_points];
  }
  [[nodiscard]] bool is_endless(int axis) const override { return endless_[axis]; }
  [[nodiscard]] bool needs_frame_at_rest(int /*axis*/) const override { return true; }

  [[nodiscard]] std::vector<SurfaceSite> telling_sites(int surface) const override;
  [[nodiscard]] std::vector<SurfaceSite> sites_on(Index wall) const override;
  [[nodiscard]] SideConditions conditions_on(Index wall, double time, int species) const override;

  [[nodiscard]] Sizes sizes(int order, int directions, const Symmetry& symmetry) const override;
  [[nodiscard]] double busiest_share(int ranks) const override;
  [[nodiscard]] std::optional<SweepCost> sweep_cost(int order, int directions,
                                                    const Symmetry& symmetry,
                                                    int ranks) const override;
  [[nodiscard]] FactorCost low_order_cost(int low, bool local_frames) const override;
  [[nodiscard]] FactorCost coarse_cost(int unknowns) const override;

  [[nodiscard]] Directions::Space space() const {
    if (dimensions == 3) return Directions::Space::spatial;
    return mesh.is_axisymmetric ? Directions::Space::axisymmetric : Directions::Space::planar;
  }

  std::shared_ptr<const MeshPoints> points;
  const Mesh& mesh;
  ReferenceSimplex reference;
  std::vector<Index> walls;  ///< the sides that lie on surfaces, ascending
  std::vector<int> pocket_of_element;

 private:
  void find_pockets();
  void measure();
  [[nodiscard]] FactorCost dissect(double on_side, double inside) const;
  Index count_cuts(Index first, Index end);

  std::array<bool, 3> endless_{};
  // For each species, of the walls that vary in space alone.
  mutable std::map<std::pair<Index, int>, SideConditions> fitted_;
  // Over all halvings of the list, with s sides between the halves and b about both: the sums of
  // s (s + 2 b), and of s (s^2 / 3 + s b + b^2).
  std::array<double, 2> cuts_{};
};

}  // namespace rarefy
