#pragma once

#include <string>
#include <vector>

#include "deck/formula.hpp"
#include "deck/fractions.hpp"
#include "velocity/gaussian.hpp"

namespace rarefy {

/// A Maxwellian of the whole gas as the deck or a file gives it, with its temperatures in the
/// deck's units.
struct MixedGaussian : MolecularGaussian {
  EachSpecies<double> fractions{1};
  // If the species differ in them, as [species][axis] and [species]:
  const double* velocities = nullptr;
  const double* temperatures = nullptr;
};

/// The formulas of one Maxwellian component of the initial state.
class ComponentFormulas {
 public:
  /// `settings` must outlive it.
  ComponentFormulas(const Settings& settings, std::size_t index, const Formulary& formulary);

  /// Throws an ImpossibleValue for its fractions.
  [[nodiscard]] MixedGaussian operator()(const Vector3& position) const;

 private:
  const Amount& amount_;
  const GasSettings& gas_;
  Formula density_;
  Fractions fractions_;
  std::vector<Formula> velocity_;
  std::vector<Formula> temperature_;
  std::optional<Formula> internal_temperature_;
};

enum class GasField {
  density,
  velocity,
  temperature,
  internal_temperature,
  acceleration,
  fractions
};

constexpr const char* name_of(GasField quantity) {
  return std::array{"density",      "velocity", "temperature", "internal_temperature",
                    "acceleration", "fractions"}[static_cast<int>(quantity)];
}

/// Whether a component may have this value. One of several components may vanish at a point.
bool is_admissible(GasField quantity, double value, std::size_t components);

/// Why it may not.
std::string explain_inadmissible(GasField quantity, double value, const Grid& grid, Index point);

}  // namespace rarefy
