#include "deck/value_types.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>

#include "deck/text.hpp"

namespace rarefy::types {
namespace {

using Kind = Value::Kind;

double constant_of(const Value& value, const Formulary& formulary, const std::string& allowed) {
  if (value.kind == Kind::number) return value.number;
  if (value.kind != Kind::text) refuse(value, allowed);
  try {
    const Formula formula = formulary.compile(value.text);
    if (formula.variables().empty()) return formula({});
  } catch (const BadDefinition&) {
    throw;
  } catch (const BadValue& error) {
    refuse(value, allowed, error.what());
  }
  refuse(value, allowed, "a formula here must be constant");
}

std::optional<double> as_number(const std::string& text) {
  double number = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, status] = std::from_chars(text.data(), end, number);
  if (stop != end || status != std::errc() || !std::isfinite(number)) return std::nullopt;
  return number;
}

}  // namespace

void refuse(const Value& value, const std::string& allowed, const std::string& hint) {
  throw BadValue(fmt::format("{} is not allowed{}; give {}", value.describe(),
                             hint.empty() ? "" : " (" + hint + ")", allowed));
}

bool is_word(const Value& value, const std::string& word) {
  return value.kind == Kind::text && lower_case(trimmed(value.text)) == word;
}

double Real::read(const Value& value, const Formulary& formulary) const {
  const double number = constant_of(value, formulary, allowed());
  if (!std::isfinite(number) || number < min || number > max || (min_excluded && number == min) ||
      (max_excluded && number == max)) {
    refuse(value, allowed());
  }
  return number + 0.0;  // -0 becomes 0
}

std::string Real::write(double number) { return fmt::format("{}", number + 0.0); }

std::string Real::allowed() const {
  std::string text = "a number";
  if (std::isfinite(min)) text += fmt::format(" {} {}", min_excluded ? "above" : "at least", min);
  if (std::isfinite(max))
    text += fmt::format(" and {} {}", max_excluded ? "below" : "at most", max);
  return text;
}

int Whole::read(const Value& value, const Formulary& formulary) const {
  const double number = constant_of(value, formulary, allowed());
  if (!(number >= min && number <= max && number == std::floor(number))) refuse(value, allowed());
  return static_cast<int>(number);
}

std::string Whole::allowed() const { return fmt::format("a whole number from {} to {}", min, max); }

bool Switch::read(const Value& value, const Formulary& /*formulary*/) {
  if (value.kind == Kind::boolean) return value.flag;
  if (!is_word(value, "true") && !is_word(value, "false")) refuse(value, allowed());
  return is_word(value, "true");
}

std::string Path::read(const Value& value, const Formulary& /*formulary*/) {
  if (value.kind != Kind::text || value.text.empty() ||
      value.text.find('\0') != std::string::npos) {
    refuse(value, allowed());
  }
  return value.text;
}

std::string Path::write(const std::string& path) { return toml_string(path); }

std::string Name::read(const Value& value, const Formulary& /*formulary*/) {
  std::string name = trimmed(value.text);
  if (value.kind != Kind::text || name.empty()) refuse(value, allowed());
  if (name.size() > 100 || name.find_first_of("=+-@") == 0 ||
      std::ranges::any_of(name, [](unsigned char c) { return c < ' '; })) {
    refuse(value, allowed(),
           "a name is one line of up to 100 characters, and does not start with =, +, - or @");
  }
  return name;
}

std::string Expression::read(const Value& value, const Formulary& formulary) const {
  if (value.kind == Kind::number && std::isfinite(value.number)) return Real::write(value.number);
  if (value.kind != Kind::text) refuse(value, allowed());
  const Formula formula = formulary.compile(value.text);
  for (const char variable : formula.variables()) {
    if (variables.find(variable) != std::string::npos) continue;
    refuse(value, allowed(), fmt::format("it depends on {}", variable));
  }
  const std::string text = Formulary::normalise(value.text);
  return as_number(text) ? Real::write(*as_number(text)) : text;
}

std::string Expression::write(const std::string& text) {
  return as_number(text) ? Real::write(*as_number(text)) : toml_string(text);
}

std::string Expression::allowed() const {
  return fmt::format("a number or a formula in {}", fmt::join(variables, ", "));
}

std::size_t choose(const Value& value, const std::vector<std::string>& names) {
  std::string name = lower_case(trimmed(value.text));
  std::replace_if(
      name.begin(), name.end(), [](char c) { return c == '_' || c == ' '; }, '-');
  const auto found = std::find(names.begin(), names.end(), name);
  if (found != names.end()) return found - names.begin();
  std::string hint = typography_hint(name);
  const std::string nearest = name.empty() ? "" : nearest_name(name, names);
  if (hint.empty() && !nearest.empty()) hint = fmt::format("did you mean \"{}\"?", nearest);
  refuse(value, list_choices(names), hint);
}

std::string list_choices(const std::vector<std::string>& names) {
  return fmt::format("one of \"{}\"", fmt::join(names, "\", \""));
}

}  // namespace rarefy::types
