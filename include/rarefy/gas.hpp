#pragma once

namespace rarefy {

/// A scattering law. Its collision rate grows as |v - v*|^gamma.
class Gas {
 public:
  /// Force proportional to r^-eta, with eta > 3 and no angular cut-off.
  static Gas inverse_power_law(double eta);
  /// Variable soft spheres: viscosity index omega in [1/2, 3/2), scattering exponent alpha > 0.
  static Gas soft_sphere(double omega, double alpha = 1);
  static Gas maxwell() { return inverse_power_law(5); }
  static Gas hard_sphere() { return soft_sphere(0.5); }

  [[nodiscard]] double gamma() const { return gamma_; }

  /// B_l = integral of (P_l(cos chi) - 1) W0 dW0, for deflection chi at impact parameter W0.
  [[nodiscard]] double angular_moment(int l) const;

 private:
  enum class Family { inverse_power_law, soft_sphere };
  Gas(Family family, double exponent, double gamma)
      : family_(family), exponent_(exponent), gamma_(gamma) {}

  Family family_;
  double exponent_;  // eta or alpha
  double gamma_;
};

}  // namespace rarefy
