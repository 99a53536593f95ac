#pragma once

#include <string>
#include <vector>

#include "deck/formula.hpp"
#include "velocity/gaussian.hpp"

namespace rarefy {

/// The formulas of one Maxwellian component of the initial state.
class ComponentFormulas {
 public:
  ComponentFormulas(const Component& component, const Formulary& formulary);
  [[nodiscard]] Gaussian<double> operator()(const Vector3& position) const;

 private:
  Formula density_;
  std::vector<Formula> velocity_;
  std::vector<Formula> temperature_;
};

enum class Quantity { density, velocity, temperature, acceleration };

constexpr const char* name_of(Quantity quantity) {
  return std::array{"density", "velocity", "temperature",
                    "acceleration"}[static_cast<int>(quantity)];
}

/// Whether a component may have this value. One of several components may vanish at a point.
bool is_admissible(Quantity quantity, double value, std::size_t components);

/// Why it may not.
std::string explain_inadmissible(Quantity quantity, double value, const Grid& grid, Index point);

}  // namespace rarefy
