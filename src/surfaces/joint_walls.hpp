#pragma once

#include "surfaces/walls.hpp"

namespace rarefy {

/// Finds the conditions that no species can at one site alone:
///  - The temperature of a thermal wall balances the heat of all species, at each site or over the
///    whole surface.
///  - A given flow has a partial pressure for each species, over the whole surface.
///  - An outlet holds the sum of the partial pressures at each site. They are such that all species
///    drift alike, so it takes whatever composition arrives.
class JointWalls {
 public:
  /// `numbers` are the species' units of density, as shares of their particles. All but those must
  /// outlive it.
  JointWalls(const std::vector<Surface>& surfaces, const std::vector<SurfaceSite>& sites,
             const Composition& composition, std::vector<Walls*> walls,
             std::vector<double> numbers);

  /// Between Walls::read and Walls::answer. `sum` adds up over all ranks, which call this together.
  using Sum = std::function<void(std::span<double>)>;
  void settle(const Sum& sum);

  /// Those that a whole surface shares.
  [[nodiscard]] int shared_unknowns() const { return static_cast<int>(shared_.size()); }
  /// The place among them of a species' at a site, or -1; and its weight in their balance.
  [[nodiscard]] int shared_at(Index site, int species) const;
  [[nodiscard]] double weight(int shared, int species) const;

  [[nodiscard]] bool couples(Index site) const {
    return surfaces_[sites_[site].surface].joint != nullptr;
  }
  /// There, how what enters changes with what arrives, as [entering][arriving], but for what is
  /// mirrored. Each has the low flux moments of each f, and then of each
  /// sqrt(d / 2) (e - theta_i f), for these theta_i.
  [[nodiscard]] std::vector<double> coupling(Index site, const Contents& gas,
                                             const Contents& internal,
                                             const double* temperatures) const;

 private:
  struct Shared {
    double Conditions::*unknown;
    int species;  // -1 for all
    double value = 1;
  };
  // What the laws see at a site, of each species.
  struct Site {
    std::vector<Conditions> local;
    std::vector<HalfMoments> arriving;
  };

  [[nodiscard]] Site site_at(Index site) const;
  void balance(Index index, Site& site) const;
  void find_temperature(const WallLaw& law, Site& site) const;
  void find_pressures(double whole, Site& site) const;
  void solve_shared(int shared, const Sum& sum);

  const std::vector<Surface>& surfaces_;
  const std::vector<SurfaceSite>& sites_;
  const Composition& composition_;
  std::vector<Walls*> walls_;
  std::vector<double> numbers_;
  std::vector<double> heat_units_;
  std::vector<Shared> shared_;
  std::vector<int> first_shared_;  // of each surface
};

}  // namespace rarefy
