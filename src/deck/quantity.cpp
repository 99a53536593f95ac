#include "deck/quantity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>

#include "deck/document.hpp"
#include "deck/text.hpp"
#include "support/unit_conversion.hpp"

namespace rarefy {
namespace {

constexpr double avogadro_constant = 6.02214076e23;

bool is_unit_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == '%' ||
         static_cast<unsigned char>(c) > 127;
}

std::string with_plain_characters(std::string text) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 24> spellings{
      {{"\u00A0", " "},       {"\u202F", " "},   {"\u2009", " "},    {"\t", " "},
       {"  ", " "},           {"\u00B5", "u"},   {"\u03BC", "u"},    {"\u00BA", "\u00B0"},
       {"\u00B0 ", "\u00B0"}, {"\u00B0", "deg"}, {"\u2103", "degC"}, {"\u2109", "degF"},
       {"deg C", "degC"},     {"deg F", "degF"}, {"\u00B7", "*"},    {"\u22C5", "*"},
       {"\u207B", "-"},       {"\u00B9", "1"},   {"\u00B2", "2"},    {"\u00B3", "3"},
       {"\u2113", "L"},       {"**", "^"},       {" /", "/"},        {"/ ", "/"}}};
  for (const auto& [typed, plain] : spellings) {
    for (std::size_t at = text.find(typed); at != std::string::npos; at = text.find(typed, at))
      text.replace(at, typed.size(), plain);
  }
  return trimmed(text);
}

// Some of these UDUNITS would take, in a sense that is seldom the user's.
std::string ambiguity_of(const std::string& word) {
  const std::string lower = lower_case(word);
  if (lower == "psig" || lower == "barg" || lower == "mbarg" || lower == "kpag")
    return "a gauge pressure counts from an unknown atmosphere; give the absolute one";
  if ((word[0] == 'M' && (lower == "mbar" || lower == "mtorr" || lower == "ml" || lower == "mm" ||
                          lower == "ms" || lower == "mn")) ||
      word == "MPA" || word == "mpa" || word == "Mpa")
    return "M is mega and m is milli; write the prefix out, as in millibar or megapascal";
  if (lower == "mil" || lower == "mils") return "a mil may be a mm or 0.001 in; give one of those";
  if (lower.starts_with("gal") || lower == "gpm" || lower == "ton" || lower == "tons")
    return "it differs from country to country; give a metric unit";
  return {};
}

std::string for_udunits(const std::string& word) {
  // 101325 Pa cm^3 / (R 273.15 K) in a minute
  static const std::map<std::string, std::string> names{{"sccm", "(7.435838901e-7 mol/s)"},
                                                        {"slm", "(7.435838901e-4 mol/s)"},
                                                        {"slpm", "(7.435838901e-4 mol/s)"},
                                                        {"torr", "(133.32236842105263 Pa)"},
                                                        {"mtorr", "(0.13332236842105263 Pa)"},
                                                        {"bara", "bar"},
                                                        {"psia", "psi"},
                                                        {"cfm", "(ft3/min)"},
                                                        {"cc", "(cm3)"},
                                                        {"deg", "degree"},
                                                        {"degc", "degC"},
                                                        {"degf", "degF"},
                                                        {"degk", "K"},
                                                        {"da", "u"},
                                                        {"cp", "(0.001 Pa s)"}};
  const auto found = names.find(lower_case(word));
  return found == names.end() ? word : found->second;
}

// UDUNITS would multiply by any number in a unit, so digits may only be exponents.
std::string spelled(const std::string& unit, const std::string& whole) {
  const auto refuse = [&](const std::string& why) {
    throw BadValue(fmt::format("in {}, {}", excerpt(whole), why));
  };
  std::string result = unit.starts_with('/') ? "1" : "";
  for (std::size_t i = 0, end = 0; i < unit.size(); i = end) {
    for (end = i; end < unit.size() && is_unit_letter(unit[end]);) ++end;
    if (end > i) {
      const std::string word = unit.substr(i, end - i);
      if (const std::string why = ambiguity_of(word); !why.empty())
        refuse(fmt::format("the unit {} is ambiguous: {}", word, why));
      result += for_udunits(word);
      continue;
    }
    const char c = unit[end++];
    const std::size_t base = unit.find_last_not_of("^-", i - 1);
    const bool is_exponent =
        i > 0 && base != std::string::npos && (is_unit_letter(unit[base]) || unit[base] == ')');
    if (is_digit(c) ? !is_exponent && !(i == 0 && unit.starts_with("1/"))
                    : std::string_view(" */^-().").find(c) == std::string_view::npos)
      refuse(
          "a unit follows one plain number, as in 1.5e-3 mbar. For a formula, name each "
          "quantity in [define]");
    result += c;
  }
  if (unit.size() > 80 || base_units_of(result).empty())
    refuse(
        fmt::format("the unit {} is unknown. Letter case matters, and a space or * joins units, "
                    "as in mbar L/s; a product of numbers needs a *",
                    excerpt(unit)));
  return result;
}

std::string advice_on_unit(const std::string& unit) {
  if (unit == "C" || unit == "F" || unit == "c" || unit == "deg") return "; Celsius is degC";
  if (unit.starts_with("micron")) return "; a micron of mercury is mTorr";
  if (unit == "A") return "; write angstrom";
  if (lower_case(unit) == "sccm" || lower_case(unit) == "slm") return "; it suits the key sccm";
  return {};
}

}  // namespace

std::optional<Quantity> Quantity::parse(const std::string& text) {
  const std::string plain = with_plain_characters(text);
  Quantity quantity{text, 0, ""};
  const char* const first = plain.data() + (plain.starts_with('+') ? 1 : 0);
  const char* const end = plain.data() + plain.size();
  const auto [stop, status] = std::from_chars(first, end, quantity.number);
  if (status != std::errc() || is_unit_letter(*first) || !std::isfinite(quantity.number)) return {};
  const std::string& unit = quantity.unit = trimmed({stop, end});
  const std::size_t start = unit.starts_with("1/") ? 2 : (unit.starts_with('/') ? 1 : 0);
  if (!is_unit_letter(unit[start]) || !typography_hint(unit.substr(0, 3)).empty()) return {};
  return quantity;
}

bool Quantity::has_dimension_of(const std::string& other_unit) const {
  return base_units_of(spelled(unit, text)) ==
         base_units_of(spelled(with_plain_characters(other_unit), other_unit));
}

bool Quantity::has_offset() const {
  const std::string own = spelled(unit, text);
  return UnitConversion::between(own, base_units_of(own)).offset != 0;
}

double Quantity::in(const std::string& wanted) const {
  if (wanted == "kg" && has_dimension_of("kg/mol")) return in("kg/mol") / avogadro_constant;
  if (!has_dimension_of(wanted)) {
    throw BadValue(fmt::format("{} has the wrong dimension{}; give a unit that converts to {}",
                               excerpt(text), advice_on_unit(unit), wanted));
  }
  const double exact = UnitConversion::between(
      spelled(unit, text), spelled(with_plain_characters(wanted), wanted))(number);
  const std::string digits = fmt::format("{:.15g}", exact);
  double rounded = exact;
  std::from_chars(digits.data(), digits.data() + digits.size(), rounded);
  return rounded;
}

double Quantity::plain() const {
  if (has_dimension_of("sccm")) return in("sccm");
  const std::string base = base_units_of(spelled(unit, text));
  return in(base == "1" ? "m/m" : base);
}

}  // namespace rarefy
