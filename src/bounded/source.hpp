#pragma once

#include "bounded/discretisation.hpp"
#include "bounded/ladder.hpp"
#include "collision/maxwell_likeness.hpp"
#include "collision/mixture_exchange.hpp"
#include "collision/mixture_kernel.hpp"

namespace rarefy {

/// Collisions and forces, as the sweep takes them. Degrees up to N0 collide. All the rest, the jump
/// at zero velocity included, relaxes toward the species' own Maxwellian, at the rate nu that
/// PairRates::tail gives it in each element:
///   (v . grad + nu) g = E S,   S_k = nu c_k + Q_k(c) up to N0,   S_k = nu M_k above it.
/// A force adds beta a_d sqrt(k_d) c_(k - e_d). Everything is multiplied by the species' beta, as
/// in the sweep, so rates are for a unit of length. Internal energy adds the terms of
/// MixtureExchange.
class Source {
 public:
  /// Both must outlive it. Collective.
  Source(const Problem& problem, const Discretisation& space, const State& state,
         const Orders& orders);

  void set_safeguards(const Safeguards& safeguards) { safeguards_ = safeguards; }
  /// `dilution` divides the rate of collisions. Collective.
  void set_time(double time, double dilution = 1);

  /// `shift` is added to the first species' rates, and the same in time to the others'. Where the
  /// density is not positive, nothing collides.
  void evaluate(const double* x, double shift);
  /// Only the first part of that.
  void find_rates(const double* x, double shift);
  [[nodiscard]] const double* values() const { return values_.data(); }
  /// As [species][element].
  [[nodiscard]] const std::vector<double>& rates() const { return rates_; }
  [[nodiscard]] double rate(int s, Index element) const {
    return rates_[s * space_.geometry.count() + element];
  }
  /// beta nu of the species that collides most, in an element of an iterate.
  [[nodiscard]] double rate_in(const double* x, Index element) const;

  /// A sweep takes the degrees that collide faster than nu past their equilibrium, by the ratio of
  /// the two rates. This shortens the step from x to `next` on those above 3 to match. `opacity` is
  /// the share of particles that collide before they leave. Elements under `least_density` are left
  /// alone.
  void damp(const double* x, double* next, double opacity, double least_density) const;

  /// Fills `block`, as [low][low], with the derivative of the collisions and the force on the low
  /// degrees alone, at the Maxwellians of this point. See MaxwellLikeness.
  void jacobian(Index element, int point, const EachSpecies<LocalState>& states,
                double* block) const;

 private:
  // The force along an axis adds root * a * c_from to S_to, among the packed coefficients.
  struct Push {
    int axis, from, to;
    double root;
  };
  class Block;

  void find_rings(int axis);
  [[nodiscard]] double share_in_shock(const double* x, Index element) const;
  /// The factor of a pair, at this temperature.
  [[nodiscard]] double factor_at(int pair, double temperature) const;
  [[nodiscard]] double rate_of(int s, const EachSpecies<LocalState>& states) const;
  void damp_species(int s, Index element, const EachSpecies<LocalState>& means, double opacity,
                    const double* x, double* next) const;

  const Problem& problem_;
  const Discretisation& space_;
  Safeguards safeguards_;
  std::shared_ptr<const MixtureTables> tables_;
  std::optional<MixtureKernel> kernel_;
  std::vector<PairRates> pairs_;
  std::optional<MixtureExchange> exchange_;
  std::optional<MaxwellLikeness> likeness_;
  int collision_order_ = 0;
  std::vector<double> factors_;  // of MixtureKernel, for the iterate's units
  std::vector<int> positions_;   // of the packed coefficients in the basis
  std::vector<Push> pushes_;
  std::vector<std::vector<std::pair<int, double>>> rings_;  // unit vectors among the packed
  std::vector<Vector3> accelerations_;  // the first species' beta^2 a at each point
  Buffer values_;
  std::vector<double> rates_;
  std::vector<double> shares_;  // of each element's collisions that take place
};

}  // namespace rarefy
