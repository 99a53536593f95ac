#pragma once

#include "collision/molecule.hpp"
#include "simd/pack.hpp"
#include "velocity/moments.hpp"
#include "velocity/symmetry.hpp"

namespace rarefy {

/// What collisions do between f and the distribution e of internal energy (see Field), after Wu
/// and others, J. Fluid Mech. 763 (2015). With Q the elastic term, r = p / mu, M and M' the unit
/// Maxwellians at the translational and the mean temperature, and D the derivative by their
/// velocity:
///   C_f = Q + (rho r / Z) (M' - M) + A . D (D . D) M / 5,
///   C_e = theta_i C_f + nu (theta_i f - e) + (rho r / Z) (theta' - theta_i) M' + B . D M.
/// A and B give the heat fluxes their HeatFluxRates. Mass, momentum and total energy are conserved.
/// All is in the frame's units and the order of the basis, and thread-safe.
class InternalExchange {
 public:
  InternalExchange(const Molecule& given, const LinearisedOperator& elastic, int order,
                   const Symmetry& symmetry);

  template <class V>
  struct Local {
    Gaussian<V> shape;  ///< of M, with the gas's density
    V rate;             ///< r
    V relaxation;       ///< nu
    V gap = 0;          ///< theta - theta_i
    V temperature = 0;  ///< theta_i
    V stray = 0;        ///< the internal energy that a limit on that leaves out
    std::array<V, 3> heat_flux{};
    std::array<V, 3> internal_flux{};  ///< over d / 2
    // In a mixture these add up over the partners:
    V diffusion = 0;  ///< r, as far as internal energy diffuses with it
    V swapping = 0;   ///< r / Z
    V warming = 0;    ///< theta' - theta
    V gain = 0;       ///< (r / Z) (theta' - theta_i)
  };
  /// Fills the rest of one that has its first three members. Where the gas is next to none its
  /// temperatures mean nothing, and are held within `limit`.
  template <class V>
  void measure(const V* f, const V* e, double limit, Local<V>& local) const;
  /// Only its last four members, for a gas alone.
  template <class V>
  void exchange_alone(Local<V>& local) const;

  /// Adds the terms of C_f after Q.
  template <class V>
  void add_to_gas(const Local<V>& local, V* change) const;
  /// C_e from the whole C_f. It sets only the coefficients that the symmetry allows.
  template <class V>
  void find_internal(const Local<V>& local, const V* f, const V* e, const V* change,
                     V* internal) const;

  /// d / (3 + d)
  [[nodiscard]] double internal_share() const { return internal_share_; }

  const Molecule molecule;
  const HeatFluxRates rates;

 private:
  // Calls visit(k_y, k_z) for each line of coefficients along x.
  template <class Visit>
  void for_each_line(const Visit& visit) const;
  [[nodiscard]] int step(int axis) const { return symmetry_.is_even_in(axis) ? 2 : 1; }

  int order_;
  Symmetry symmetry_;
  double internal_share_;
};

}  // namespace rarefy
