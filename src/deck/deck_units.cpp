#include "deck/deck_units.hpp"

#include <fmt/format.h>

#include "deck/formula_functions.hpp"
#include "deck/text.hpp"
#include "deck/value_types.hpp"

namespace rarefy {
namespace {

bool is_mesh_parameter(const Key& key) { return key.name.starts_with("space.mesh_parameters."); }

// The name that a unit starts with, after any 1/ or /.
std::string first_name_in(const std::string& unit) {
  const std::string rest = unit.substr(unit.find_first_not_of("1/"));
  return rest.substr(0, rest.find_first_of(" */^+-()<>=!&|?:,."));
}

}  // namespace

// "2/s" is a formula if the deck defines s, and "2 h" may be a slip for 2*h.
std::optional<Quantity> DeckUnits::quantity_in(const std::string& text) const {
  std::optional<Quantity> quantity = Quantity::parse(text);
  if (!quantity) return {};
  const std::string name = first_name_in(quantity->unit);
  const bool is_defined = settings_.definitions.contains(name);
  const bool divides = !quantity->unit.starts_with(name);
  const bool is_call = quantity->unit.find(name + '(') != std::string::npos;
  const bool is_of_formula =
      is_reserved_name(name) && (name != "min" || is_call) && (name != "sec" || is_call);
  if (is_of_formula || is_call || (is_defined && divides)) return {};
  if (!settings_.gas.is_si) {
    try {
      static_cast<void>(quantity->plain());
    } catch (const BadValue&) {  // the formula's own error says more
      return {};
    }
    if (is_defined) return {};
    throw BadValue(
        fmt::format("{} has a unit, but this deck has none; give a plain number, or make "
                    "the deck SI with gas.species or gas.molecular_mass",
                    excerpt(text)));
  }
  if (is_defined && name == quantity->unit) {
    throw BadValue(
        fmt::format("{0} is ambiguous, since [define] has {1}; products need a *, as in "
                    "{2}*{1}, and a unit can be written out",
                    excerpt(text), name, quantity->number));
  }
  return quantity;
}

void DeckUnits::convert_definition(const std::string& name, const std::string& text) {
  const std::optional<Quantity> quantity = quantity_in(text);
  if (!quantity) return;
  settings_.definitions[name] = types::Real::write(quantity->plain());
  defined_[name] = *quantity;
}

const Quantity* DeckUnits::named_by(std::string text) const {
  for (std::size_t hops = 0; hops <= settings_.definitions.size(); ++hops) {
    if (const auto found = defined_.find(text); found != defined_.end()) return &found->second;
    const auto alias = settings_.definitions.find(text);
    if (alias == settings_.definitions.end()) break;
    text = alias->second;
  }
  return nullptr;
}

double DeckUnits::number_for(const Quantity& quantity, const Key& key) const {
  if (is_mesh_parameter(key)) {
    if (quantity.has_dimension_of("m"))
      return Quantity{quantity.text, quantity.in("m") / settings_.mesh.unit, "m"}.plain();
    throw BadValue(
        fmt::format("{} is no length, and only the script knows its other units; give "
                    "a plain number",
                    excerpt(quantity.text)));
  }
  if (!key.unit.empty()) return quantity.in(key.unit);
  if (quantity.has_dimension_of("%")) return quantity.plain();
  throw BadValue(fmt::format("{} has the wrong dimension; this key has no unit, so give {}",
                             excerpt(quantity.text), key.allowed));
}

// Nothing says whether a term is a temperature or a difference, or what a script's number is in.
void DeckUnits::check_formula(const std::string& text, const Key& key) const {
  for (const std::string& name : definitions_used(text, settings_.definitions)) {
    const auto found = defined_.find(name);
    if (found == defined_.end()) continue;
    const Quantity& quantity = found->second;
    if (quantity.has_offset()) {
      throw BadValue(
          fmt::format("define.{} = {} is ambiguous within a formula, where it may be a "
                      "temperature or a difference; give it in K",
                      name, excerpt(quantity.text)));
    }
    if (is_mesh_parameter(key) && (settings_.mesh.unit != 1 || !quantity.has_dimension_of("m"))) {
      throw BadValue(
          fmt::format("define.{} = {} is ambiguous within a formula for the script, "
                      "which has its own units; give it alone, or as a plain number",
                      name, excerpt(quantity.text)));
    }
  }
}

Value DeckUnits::convert(Value value, const Key& key) const {
  if (!key.takes_numbers()) return value;
  for (Value& item : value.items) item = convert(item, key);
  if (value.kind != Value::Kind::text) return value;
  const std::string text = Formulary::normalise(value.text);
  const bool is_bare_unit = (key.name.ends_with("_unit") || key.name.ends_with(".unit")) &&
                            settings_.gas.is_si && Quantity::parse("1 " + text) &&
                            definitions_used(text, settings_.definitions).empty();
  std::optional<Quantity> quantity = quantity_in(is_bare_unit ? "1 " + text : value.text);
  if (const Quantity* const named = named_by(text)) {
    quantity = *named;
    quantity->text = fmt::format("{} = {}", text, named->text);
  }
  if (!quantity) {
    check_formula(text, key);
    return value;
  }
  value.number = number_for(*quantity, key);
  if (named_by(text) == nullptr || value.number != quantity->plain())
    value.kind = Value::Kind::number;
  return value;
}

}  // namespace rarefy
