#pragma once

#include "geometry/region.hpp"
#include "velocity/gaussian.hpp"

namespace rarefy {

/// What the surfaces alone say of one species, before there is a solution.
class SurfaceSurvey {
 public:
  /// The region must outlive it. Surfaces are looked at up to the time `end`.
  SurfaceSurvey(const Region& region, double end, int species, Composition composition);

  /// A closed pocket has the mean Maxwellian of its walls, at density 1. Any other has that of the
  /// gas that enters it, at the density that would leave as fast. None if nothing enters.
  [[nodiscard]] const std::optional<Gaussian<double>>& first_guess(int pocket) const {
    return guesses_[pocket];
  }
  /// A mixture's outlets count as a vacuum in that guess. This is the pressure that they add.
  [[nodiscard]] double outlet_pressure(int pocket) const { return outlet_pressures_[pocket]; }
  /// The highest of the open pockets' guesses, or 0.
  [[nodiscard]] double fed_density() const { return fed_density_; }

  /// Calls visit with each Maxwellian that a surface emits; a negative density is an unknown one. A
  /// thermal wall has the temperature that it would have among free molecules of these densities.
  void for_each_maxwellian(const std::vector<double>& densities,
                           const std::function<void(const Gaussian<double>&)>& visit) const;

  bool emits = false;           ///< whether any surface gives the gas a temperature
  double largest_flux = 0;      ///< of those that are given
  double added_density = 0;     ///< roughly, by those up to the end, if none were to leave
  double largest_density = 0;   ///< of a reservoir, a held pressure or a vapour
  double largest_sticking = 0;  ///< where there is no vapour

 private:
  [[nodiscard]] double free_temperature(const SurfaceSite& site, double time, const Conditions& own,
                                        double around, const std::vector<double>& densities) const;

  const Region& region_;
  double end_;
  int species_;
  Composition composition_;
  std::vector<double> outlet_pressures_;
  std::vector<std::optional<Gaussian<double>>> guesses_;
  double fed_density_ = 0;
};

}  // namespace rarefy
