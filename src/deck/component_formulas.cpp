#include "deck/component_formulas.hpp"

#include <fmt/format.h>

#include <cmath>

namespace rarefy {
namespace {

bool is_signed(GasField quantity) {
  return quantity == GasField::velocity || quantity == GasField::acceleration ||
         quantity == GasField::fractions;  // which Fractions checks
}

}  // namespace

ComponentFormulas::ComponentFormulas(const Settings& settings, std::size_t index,
                                     const Formulary& formulary)
    : amount_(settings.initial[index].amount),
      gas_(settings.gas),
      density_(formulary.compile(amount_.text())),
      fractions_(settings, formulary, component_key(index, "fractions"),
                 settings.initial[index].fractions) {
  const Component& component = settings.initial[index];
  for (const auto& text : component.velocity) velocity_.push_back(formulary.compile(text));
  for (const auto& text : component.temperature) temperature_.push_back(formulary.compile(text));
  if (!component.internal_temperature.empty())
    internal_temperature_ = formulary.compile(component.internal_temperature);
}

MixedGaussian ComponentFormulas::operator()(const Vector3& position) const {
  Gaussian<double> gaussian{density_(position), {}, {}};
  for (int axis = 0; axis < 3; ++axis) {
    gaussian.velocity[axis] = velocity_[axis](position);
    gaussian.temperature[axis] =
        axis < std::ssize(temperature_) ? temperature_[axis](position) : gaussian.temperature[0];
  }
  const auto [x, y, z] = gaussian.temperature;
  const EachSpecies<double> fractions = fractions_(position);
  gaussian.density =
      amount_.density_of(gaussian.density, gas_.gas_constant() * (x + y + z) / 3, gas_, fractions);
  return {{gaussian, internal_temperature_ ? (*internal_temperature_)(position) : (x + y + z) / 3},
          fractions};
}

bool is_admissible(GasField quantity, double value, std::size_t components) {
  const bool may_vanish = quantity == GasField::density && components > 1;
  return std::isfinite(value) && (is_signed(quantity) || value > 0 || (may_vanish && value == 0));
}

std::string explain_inadmissible(GasField quantity, double value, const Grid& grid, Index point) {
  return fmt::format("the {} is {:.6g}{}; it must be finite{} at every point", name_of(quantity),
                     std::isnan(value) ? std::abs(value) : value, grid.describe(point),
                     is_signed(quantity) ? "" : " and positive");
}

}  // namespace rarefy
