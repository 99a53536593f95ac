#pragma once

#include <optional>

#include "geometry/side_conditions.hpp"
#include "grid/domain.hpp"

namespace rarefy {

class Geometry;

/// A connected body of gas.
struct Pocket {
  /// Whether no surface can change its mass, each component of its momentum, or its energy, other
  /// than by a given flux. A steady state must then be told the amount.
  std::array<bool, Contents::kinds> keeps{true, true, true, true, true};
  std::bitset<Composition::most> open_to;  ///< the species whose own mass can change
  bool has_only_mirrors = true;
  Index middle = 0;  ///< the number of an element that stands for it
  double volume = 0;

  [[nodiscard]] bool is_closed(int species) const { return !open_to[species]; }
  /// It has this surface somewhere, with this normal.
  void meet(const Surface& surface, const Vector3& normal);
};

/// The whole of the gas and its surfaces, as every rank knows them before there is a solution.
class Region {
 public:
  Region(const Region&) = delete;
  Region& operator=(const Region&) = delete;
  virtual ~Region() = default;

  /// The part of one rank. The region and the domain must outlive it.
  [[nodiscard]] virtual std::unique_ptr<Geometry> part(const Domain& domain) const = 0;

  /// Of a point of the grid; -1 in a solid.
  [[nodiscard]] virtual int pocket_of(Index point) const = 0;
  /// Whether the gas goes on for ever along an axis of space.
  [[nodiscard]] virtual bool is_endless(int axis) const = 0;
  /// Whether the ordinates need that component of the frame's centre to be zero.
  [[nodiscard]] virtual bool needs_frame_at_rest(int axis) const = 0;

  /// Of one of the sides that `wall_surfaces` lists.
  [[nodiscard]] virtual std::vector<SurfaceSite> sites_on(Index wall) const = 0;
  [[nodiscard]] virtual SideConditions conditions_on(Index wall, double time,
                                                     int species) const = 0;

  /// Calls visit(site, time, conditions) on all surfaces. One that varies is sampled at scattered
  /// times up to `end`, and about its first events.
  using Visit = std::function<void(const SurfaceSite&, double time, const Conditions&)>;
  void sample(double end, int species, const Visit& visit) const;
  /// A few sites that stand for a surface, with any narrow features that it has.
  [[nodiscard]] virtual std::vector<SurfaceSite> telling_sites(int surface) const = 0;

  /// A condition that varies faster than the elements can follow, by its key.
  struct Unresolved {
    const char* key;
    Vector3 position;
  };
  [[nodiscard]] std::vector<Unresolved> unresolved(int surface, double time, int species) const;

  /// The arrays of a run, over all ranks.
  struct Sizes {
    int low = 0;            ///< coefficients in the correction
    double velocities = 0;  ///< values of g at a point
    // In bytes:
    double faces = 0;
    double iterate = 0;
    double ordinates = 0;
    double sweep = 0;         ///< the sweep's own, on each rank
    double shared_sweep = 0;  ///< and what the ranks share of it
  };
  [[nodiscard]] virtual Sizes sizes(int order, int directions, const Symmetry& symmetry) const = 0;
  /// The share of the elements that the busiest of so many ranks has.
  [[nodiscard]] virtual double busiest_share(int ranks) const = 0;

  /// Of one sweep, with one thread on each rank.
  struct SweepCost {
    double own_seconds = 0;   ///< the work of the busiest rank
    double path_seconds = 0;  ///< the longest chain of work from rank to rank, in each batch
    double path_messages = 0;
    double parcels = 0;  ///< the most that one rank sends
    double bytes = 0;
    int directions_tried = 0;
    int with_cycles = 0;
  };
  /// Counted on the ranks' real parts, where the geometry can.
  [[nodiscard]] virtual std::optional<SweepCost> sweep_cost(int /*order*/, int /*directions*/,
                                                            const Symmetry& /*symmetry*/,
                                                            int /*ranks*/) const {
    return std::nullopt;
  }

  /// Of a sparse factorisation, on all ranks together.
  struct FactorCost {
    double entries = 0;  ///< of the matrix
    double bytes = 0;    ///< of its factors
    double operations = 0;
    bool is_banded = false;
  };
  /// For the low-order equations.
  [[nodiscard]] virtual FactorCost low_order_cost(int low, bool local_frames) const = 0;
  /// For equations with so many unknowns in each element, all coupled to those of its neighbours.
  [[nodiscard]] virtual FactorCost coarse_cost(int unknowns) const = 0;

  std::vector<Surface> surfaces;
  std::vector<double> areas;       ///< of each surface
  std::vector<int> wall_surfaces;  ///< of each side of an element that lies on one
  std::vector<Pocket> pockets;
  int dimensions = 0;
  bool is_axisymmetric = false;
  int degree = 0;
  Index elements = 0;  ///< of gas
  int element_points = 0;
  int element_sides = 0;
  int side_points = 0;
  double width = 0;           ///< the longest way across, but along a periodic axis
  double smallest_width = 0;  ///< of any element
  double largest_width = 0;   ///< of any element, the shortest way across it

 protected:
  explicit Region(std::vector<Surface> all_surfaces) : surfaces(std::move(all_surfaces)) {}
  [[nodiscard]] std::vector<Index> walls_of(int surface) const;
};

}  // namespace rarefy
