#pragma once

#include "boxes/sides.hpp"
#include "geometry/region.hpp"

namespace rarefy {

/// A tensor grid of elements, some of which may be solid.
class BoxRegion final : public Region {
 public:
  BoxRegion(Grid whole, std::vector<Surface> all_surfaces);

  [[nodiscard]] std::unique_ptr<Geometry> part(const Domain& domain) const override;
  [[nodiscard]] int pocket_of(Index point) const override {
    return pocket_of_element[grid.element_of(point)];
  }
  [[nodiscard]] bool is_endless(int axis) const override {
    return axis >= dimensions || grid.elements->periodic[axis];
  }
  [[nodiscard]] bool needs_frame_at_rest(int axis) const override {
    return mirror_sides[axis] >= 0;
  }

  [[nodiscard]] std::vector<SurfaceSite> sites_on(Index wall) const override {
    return sites_of(walls[wall]);
  }
  [[nodiscard]] SideConditions conditions_on(Index wall, double time, int species) const override;
  [[nodiscard]] std::vector<SurfaceSite> telling_sites(int surface) const override;

  [[nodiscard]] Sizes sizes(int order, int directions, const Symmetry& symmetry) const override;
  [[nodiscard]] double busiest_share(int ranks) const override;
  [[nodiscard]] FactorCost low_order_cost(int low, bool local_frames) const override;
  [[nodiscard]] FactorCost coarse_cost(int unknowns) const override;

  [[nodiscard]] std::vector<SurfaceSite> sites_of(const WallSide& side) const;

  Grid grid;
  std::vector<WallSide> walls;
  std::vector<int> pocket_of_element;  ///< -1 in a solid
  /// For each axis, the side on which more elements have a surface that reflects; -1 if none does.
  std::array<int, 3> mirror_sides{};

 private:
  void find_pockets();
  [[nodiscard]] FactorCost dissect(double on_side, double inside) const;
};

}  // namespace rarefy
