#pragma once

#include <map>

#include "geometry/low_order.hpp"

namespace rarefy {

/// The low-order equations of a gas of several parts. At each point come the unknowns of each f,
/// and then those of each sqrt(d / 2) (e - theta_i f), with theta_i frozen. Each part flies on its
/// own. Only the local terms and some surfaces couple them.
///
/// A part's own equations are for a unit of its path. Here they are divided by the root of its
/// mass, so that all are for the same time and add up to the conservation laws.
class CoupledLowOrder final : public LowOrder {
 public:
  struct Gas {
    Composition composition;
    std::vector<double> numbers;    ///< each species' unit of density, as a share of the particles
    std::vector<double> densities;  ///< in those, as [point][species]
    /// For some sites, as JointWalls::coupling gives them.
    std::map<Index, std::vector<double>> wall_couplings;
  };
  /// Of the local terms, the parts have those within each.
  CoupledLowOrder(const Geometry& geometry, std::vector<std::unique_ptr<LowOrder>> parts, Gas gas,
                  Terms& terms);

  [[nodiscard]] const LowOrder& part(int number) const { return *parts_[number]; }
  /// Adds factor * the right side of one part, for so many points, to that of all.
  void scatter(int number, Index points, double factor, const double* own, double* all) const;
  /// Adds what the coupled surfaces send into the gas, where change_at(site, moments) gives the
  /// change of what arrives.
  void lift_couplings(const std::function<void(Index, double*)>& change_at, double* right) const;

  void add_block(Index element, bool sides, int stride, double* matrix) const override;
  [[nodiscard]] int link_size() const override { return link_starts_.back(); }
  void send(Index link, const double* x, double* out) const override;
  void lift(Index link, const double* in, double* right) const override;
  [[nodiscard]] std::vector<double> arriving(Index site, const double* x) const override;
  void lift_at(Index site, const double* entering, double* right) const override;
  [[nodiscard]] Matrix assemble() const override;
  void to_equilibrium(Index point, int count, int stride, double* changes) const override;

 private:
  [[nodiscard]] int parts() const { return static_cast<int>(parts_.size()); }
  [[nodiscard]] int count_of(int number) const { return firsts_[number + 1] - firsts_[number]; }
  /// One part of an element's unknowns, or zeros for null, in a buffer of the thread's.
  [[nodiscard]] double* gathered(int number, const double* all) const;
  /// Calls visit(column, entry) with how a row at a point depends on the other parts there.
  template <class Visit>
  void for_each_coupling(Index point, int number, int row, const Visit& visit) const;
  void lift_coupled(Index site, const std::vector<double>& arriving, double* right) const;
  /// Adds the terms of an element's coupled surfaces. Returns whether it has any.
  bool add_walls(Index element, int stride, double* matrix) const;
  void share_equilibrium(Index point, double* change) const;

  const Geometry& geometry_;
  std::vector<std::unique_ptr<LowOrder>> parts_;
  Gas gas_;
  std::vector<int> firsts_{0};
  std::vector<int> link_starts_{0};
  std::vector<double> row_scales_;
  std::multimap<Index, Index> coupled_sites_;  // by element
  int points_;
};

}  // namespace rarefy
