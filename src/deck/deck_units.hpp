#pragma once

#include <map>

#include "deck/keys.hpp"
#include "deck/quantity.hpp"

namespace rarefy {

/// Turns the quantities of a deck into plain numbers. Failures throw a BadValue.
class DeckUnits {
 public:
  /// The settings must outlive it.
  explicit DeckUnits(Settings& settings) : settings_(settings) {}

  /// Makes a definition plain, if it has a unit, and remembers that.
  void convert_definition(const std::string& name, const std::string& text);

  /// The value with each quantity in the key's own unit. A definition that stands alone must have
  /// that dimension too.
  [[nodiscard]] Value convert(Value value, const Key& key) const;

 private:
  [[nodiscard]] std::optional<Quantity> quantity_in(const std::string& text) const;
  [[nodiscard]] const Quantity* named_by(std::string text) const;
  [[nodiscard]] double number_for(const Quantity& quantity, const Key& key) const;
  void check_formula(const std::string& text, const Key& key) const;

  Settings& settings_;
  std::map<std::string, Quantity> defined_;
};

}  // namespace rarefy
