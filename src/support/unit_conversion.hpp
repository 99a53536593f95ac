#pragma once

#include <string>

namespace rarefy {

/// From one unit to another, by UDUNITS-2, which defines the spellings of the CF conventions.
struct UnitConversion {
  double factor = 1;
  double offset = 0;

  [[nodiscard]] double operator()(double value) const { return factor * value + offset; }

  /// Throws a std::runtime_error that names `from` if it is unknown, or has another dimension.
  static UnitConversion between(const std::string& from, const std::string& to);
};

/// The product of SI base units that has the dimension of `unit`, as "m-1.kg.s-2" or "1". Empty if
/// the unit is unknown.
std::string base_units_of(const std::string& unit);

}  // namespace rarefy
