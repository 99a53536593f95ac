#pragma once

#include "geometry/geometry.hpp"
#include "simplices/mesh_region.hpp"

namespace rarefy {

/// One rank's range of the elements of a MeshRegion. Its sides are numbered as the mesh's, from its
/// own first element.
class MeshGeometry final : public Geometry {
 public:
  MeshGeometry(const MeshRegion& whole, const Domain& shared);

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

  /// An element's matrices on the lattice, as [test][trial]: the integrals of phi_i phi_j; of
  /// -phi_j times each derivative of phi_i; and, with axisymmetry, of phi_i phi_j over the radius.
  /// For each side there follow those of phi_i phi_j over it.
  [[nodiscard]] const double* mass(Index element) const {
    return &matrices[element * matrices_size];
  }
  [[nodiscard]] const double* gradient(Index element, int axis) const {
    return mass(element) + (1 + axis) * square;
  }
  [[nodiscard]] const double* bend(Index element) const {
    return gradient(element, region.dimensions);
  }
  /// From integrals against the lattice's polynomials to values at the points, as [point][node].
  [[nodiscard]] const double* inverse_mass(Index element) const {
    return &inverse_masses_[element * square];
  }

  // For the points of a side's rule, as [side point][point]:
  /// The values there of the points' polynomials.
  [[nodiscard]] const double* traces(Index side) const { return &traces_[side * side_size()]; }
  /// What a unit flux that enters there adds at the points.
  [[nodiscard]] const double* lifts(Index side) const { return &lifts_[side * side_size()]; }

  [[nodiscard]] int owner(Index number) const;
  [[nodiscard]] Index first_side() const { return first_element * region.element_sides; }

  /// What the sweep reads of a side.
  struct Side {
    Vector3 normal;      ///< the mean, outward
    int neighbour = -1;  ///< among this rank's elements
    bool is_flat = true;
    bool is_surface = false;
    ReferenceSimplex::SideNodes nodes{};
    ReferenceSimplex::SideNodes nodes_beyond{};
  };

  const MeshRegion& meshed;
  const Mesh& mesh;
  const ReferenceSimplex& reference;
  Index first_element;
  int square;  ///< doubles in a matrix, padded
  int matrices_size;
  std::vector<double> matrices;
  std::vector<Side> sides;
  std::vector<Vector3> side_areas;  ///< [side][side point]
  std::vector<Vector3> normals;     ///< the mean ones of all sides of the mesh
  /// For each side: its link, or its first site; -1 on the axis.
  std::vector<Index> side_entries;
  std::vector<Index> site_sides;

 private:
  void add_element(Index number, int colour);
  void integrate(Index element);
  void integrate_side(Index side);
  [[nodiscard]] Index side_size() const { return Index{reference.side_points} * reference.points; }

  std::vector<Index> starts_;  // the first element of each rank that has any
  std::vector<double> inverse_masses_;
  std::vector<double> traces_;
  std::vector<double> lifts_;
};

}  // namespace rarefy
