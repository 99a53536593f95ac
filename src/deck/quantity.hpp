#pragma once

#include <optional>
#include <string>

namespace rarefy {

/// A number with its unit, as people type it. Failures throw a BadValue.
class Quantity {
 public:
  /// None unless the text is a number followed by what can only be meant as a unit.
  static std::optional<Quantity> parse(const std::string& text);

  /// To 15 digits, so that "30 um" is the same number as 30e-6. Throws for another dimension.
  [[nodiscard]] double in(const std::string& wanted) const;
  /// In SI; but a flow of molecules is in sccm, as its key is.
  [[nodiscard]] double plain() const;
  [[nodiscard]] bool has_dimension_of(const std::string& other_unit) const;
  /// Whether its zero is not the true one, as with degC.
  [[nodiscard]] bool has_offset() const;

  std::string text;
  double number = 0;
  std::string unit;  ///< as it was typed
};

}  // namespace rarefy
