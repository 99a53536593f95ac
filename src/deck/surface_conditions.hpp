#pragma once

#include "deck/checked_formula.hpp"
#include "deck/fractions.hpp"

namespace rarefy {

/// Evaluates the keys of one face or solid, for one species. A key that is left out has its neutral
/// value.
class SurfaceConditions {
 public:
  /// `area` is that over which its totals are spread, and may be set later.
  SurfaceConditions(const Settings& settings, const Formulary& formulary, std::size_t index,
                    int species, std::shared_ptr<const double> area);

  /// Throws an ImpossibleValue.
  Conditions operator()(const Vector3& at, const Vector3& normal, double time) const;

  Checked temperature;
  std::array<Checked, 3> velocity;
  Checked accommodation;
  Checked tangential_accommodation;
  Checked amount;
  Checked flow;
  Checked sticking;
  Checked vapour_pressure;
  Checked heating;
  Checked emissivity;
  Checked ambient_temperature;

 private:
  [[nodiscard]] double inflow(const Vector3& at, const Vector3& normal, double time, double theta,
                              const EachSpecies<double>& fractions) const;
  [[nodiscard]] double stuck_share(const Vector3& at, double time, double theta) const;

  SurfaceSettings given_;
  GasSettings gas_;
  int species_;
  double gas_constant_;
  Fractions fractions_;
  bool may_pass_;
  std::shared_ptr<const double> area_;
  bool is_of_mesh_file_;
  double normal_error_ = 0;  // see Smoothness
};

}  // namespace rarefy
