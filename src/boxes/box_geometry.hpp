#pragma once

#include "boxes/box_region.hpp"
#include "boxes/reference_element.hpp"
#include "geometry/geometry.hpp"

namespace rarefy {

/// The gas elements in one rank's slab of a BoxRegion. Side 2 axis is the lower on an axis.
class BoxGeometry final : public Geometry {
 public:
  BoxGeometry(const BoxRegion& whole, const Domain& shared);

  [[nodiscard]] std::unique_ptr<Transport> transport(int order, int directions, const Frame& frame,
                                                     const Symmetry& symmetry,
                                                     double density_unit) const override;
  void conditions(double time, int species, bool all,
                  const std::function<void(Index, const Conditions&)>& visit) const override;
  [[nodiscard]] double top_mode_energy(const double* rows, int stride,
                                       const std::vector<int>& columns) const override;
  [[nodiscard]] double jump_energy(const double* rows, int stride,
                                   const std::vector<int>& columns) const override;
  [[nodiscard]] double false_diffusion(Index element, double rate) const override;

  struct Box {
    Index3 at;
    Vector3 size;
    std::array<Index, 6> patches;  ///< for each side; -1 if it is an inner one
  };
  /// A side of an element that lies on a surface, or on a periodic boundary with gas beyond.
  struct Patch {
    Index element;  ///< among this rank's
    int axis;
    int side;
    Beyond other;
    Index first;  ///< its first site, or else its link
  };

  /// The rank that holds an element of the whole grid.
  [[nodiscard]] int owner(Index number) const;
  /// The index here of an element of the whole grid that this rank holds.
  [[nodiscard]] Index local(Index number) const;

  const BoxRegion& boxed;
  const Elements& grid;
  ReferenceElement reference;
  std::vector<Index> first_elements;  ///< of each rank that has a slab, solid or not
  std::vector<Box> boxes;
  std::vector<Patch> patches;
  std::vector<Index> patch_of_site;

 private:
  void add_element(Index number);
};

}  // namespace rarefy
