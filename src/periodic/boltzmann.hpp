#pragma once

#include <optional>

#include "collision/implicit_mixture.hpp"
#include "collision/molecular_term.hpp"
#include "fourier/transport.hpp"
#include "periodic/force.hpp"
#include "periodic/gas_rates.hpp"
#include "solver/problem.hpp"
#include "solver/state.hpp"
#include "stepping/equation.hpp"

namespace rarefy {

/// The part of the centre that moves the gas as a whole, by an exact shift after each step: every
/// component above twice the thermal speed of the start. A time scheme would damp the waves that
/// such a drift carries, and need short steps for it.
Vector3 exact_drift(const Frame& first_frame);

/// `frame` as seen from one that moves with `drift`.
Frame moving_with(const Vector3& drift, Frame frame);

/// dc/dt = -(v - drift) . grad f + the force + beta^-gamma Q(c) / knudsen(t), on one rank's slab.
class Boltzmann final : public Equation {
 public:
  /// All but the symmetry are kept by reference. Collective.
  Boltzmann(const Problem& problem, const Domain& domain, const Frame& frame,
            const Symmetry& symmetry, Timings& seconds);

  /// Collective.
  void set_order(int order);

  void slope(double time, const Field& c, Field& out, const Update& then) override;
  void transport(double time, const Field& c, double weight, bool add, Field& out) override;
  bool relax(double time, double weight, const Field& b, const Increment& then) override;

  [[nodiscard]] bool has_sources() const { return collides() || force_; }
  /// out = the force and the collisions alone, with no drift. It may be `c`. Collective.
  void sources(double time, const Field& c, Field& out);

  /// Within a step the grid's points move with the drift, from where they are at this time.
  void begin_step(double time) { step_start_ = time; }
  /// Moves `c` with the exact drift, for a step of this size. Collective.
  void drift(Field& c, double duration);

  /// Of each species over the grid, at the start of a step.
  void set_largest_densities(std::vector<double> densities) {
    largest_densities_ = std::move(densities);
  }
  [[nodiscard]] Rates rates() const {
    return (*gas_rates_)(domain_.grid, moving_with(drift_, frame_), largest_densities_);
  }
  [[nodiscard]] const GasRates& gas_rates() const { return *gas_rates_; }

 private:
  [[nodiscard]] bool collides() const { return problem_.tables != nullptr; }
  /// weight beta^-gamma / knudsen(t); 0 for free flight. A mixture has its own powers of beta.
  [[nodiscard]] double collision_factor(double time, double weight) const;

  template <class V>
  void collide(ConstRows c, double factor, double keep, Rows out) const;
  template <class V>
  bool solve(ConstRows b, double a, Rows increment) const;

  const Problem& problem_;
  const Domain& domain_;
  const Frame& frame_;
  Symmetry symmetry_;
  Vector3 drift_;
  Timings& seconds_;
  std::unique_ptr<GasRates> gas_rates_;
  std::vector<double> largest_densities_;
  double step_start_ = 0;
  std::optional<FourierTransport> transport_;
  std::optional<Force> force_;
  std::optional<CollisionTerm> collisions_;
  std::optional<MolecularTerm> molecules_;
  std::optional<ImplicitSolver> implicit_solver_;
  // Instead of those three:
  std::optional<MixtureTerm> mixture_;
  std::optional<ImplicitMixture> implicit_mixture_;
};

}  // namespace rarefy
