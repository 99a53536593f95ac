#include "support/unit_conversion.hpp"

#include <fmt/format.h>
#include <udunits2.h>

#include <algorithm>
#include <array>
#include <memory>
#include <mutex>
#include <stdexcept>

namespace rarefy {
namespace {

using Unit = std::unique_ptr<ut_unit, decltype(&ut_free)>;

// UDUNITS has global state, and prints its errors. A host program gets its own handler back.
class QuietUdunits {
 public:
  QuietUdunits() : lock_(mutex()), earlier_(ut_set_error_message_handler(ut_ignore)) {}
  QuietUdunits(const QuietUdunits&) = delete;
  QuietUdunits& operator=(const QuietUdunits&) = delete;
  ~QuietUdunits() { ut_set_error_message_handler(earlier_); }

 private:
  static std::mutex& mutex() {
    static std::mutex only;
    return only;
  }
  std::lock_guard<std::mutex> lock_;
  ut_error_message_handler earlier_;
};

// "degrees Celsius" is meant as a name, and would be read as an angle times a temperature.
Unit parse_unit(const std::string& text) {
  static ut_system* const system = ut_read_xml(nullptr);
  if (system == nullptr) {
    throw std::runtime_error(
        "the unit database of UDUNITS-2 cannot be read; install it, or set UDUNITS2_XML_PATH");
  }
  std::string name = text;
  std::ranges::replace(name, ' ', '_');
  ut_unit* const named = ut_get_unit_by_name(system, name.c_str());
  return {named != nullptr ? named : ut_parse(system, text.c_str(), UT_UTF8), ut_free};
}

// UDUNITS also converts to a reciprocal or from a logarithm, and takes an angle for a plain number.
bool have_same_dimension(const Unit& a, const Unit& b) {
  const Unit ratio(ut_divide(a.get(), b.get()), ut_free);
  if (!ratio || ut_is_dimensionless(ratio.get()) == 0) return false;
  std::array<char, 256> text{};
  ut_format(ratio.get(), text.data(), text.size() - 1, UT_ASCII | UT_DEFINITION);
  return std::string_view(text.data()).find("rad") == std::string_view::npos;
}

}  // namespace

UnitConversion UnitConversion::between(const std::string& from, const std::string& to) {
  if (from == to) return {};
  const QuietUdunits quiet;
  const Unit given = parse_unit(from);
  const Unit wanted = parse_unit(to);
  if (!given) {
    throw std::runtime_error(fmt::format(
        R"(the unit "{:.80}" is unknown; spell it as the CF conventions do, such as "{}")", from,
        to));
  }
  const std::unique_ptr<cv_converter, decltype(&cv_free)> converter(
      have_same_dimension(given, wanted) ? ut_get_converter(given.get(), wanted.get()) : nullptr,
      cv_free);
  if (!converter) {
    throw std::runtime_error(fmt::format(
        R"(the unit "{:.80}" has the wrong dimension; give one that converts to "{}")", from, to));
  }
  // The slope is taken so far out that the offset costs it no digits.
  constexpr double far = 0x1p60;
  const double offset = cv_convert_double(converter.get(), 0);
  return {(cv_convert_double(converter.get(), far) - offset) / far, offset};
}

// A definition is written as FACTOR UNITS @ OFFSET, and a logarithmic one has brackets.
std::string base_units_of(const std::string& unit) {
  const QuietUdunits quiet;
  const Unit parsed = parse_unit(unit);
  std::array<char, 256> text{};
  if (!parsed ||
      ut_format(parsed.get(), text.data(), text.size() - 1, UT_ASCII | UT_DEFINITION) < 0)
    return {};
  std::string base(text.data());
  if (base.find('(') != std::string::npos) return {};
  base = base.substr(0, base.find(" @"));
  return base.substr(base.rfind(' ') + 1);
}

}  // namespace rarefy
