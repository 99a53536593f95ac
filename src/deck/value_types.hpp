#pragma once

#include <cmath>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "deck/formula.hpp"

/// The types that a key can have. Each reads a Value or throws BadValue, writes its value back as
/// TOML, and says what it allows.
namespace rarefy::types {

/// "VALUE is not allowed; give ALLOWED"
[[noreturn]] void refuse(const Value& value, const std::string& allowed,
                         const std::string& hint = "");

/// Whether `value` is this word, in any letter case.
bool is_word(const Value& value, const std::string& word);

/// A number, a quoted number or a constant formula.
struct Real {
  double min = -HUGE_VAL;
  double max = HUGE_VAL;
  bool min_excluded = false;
  bool max_excluded = false;

  static Real above(double bound) { return {bound, HUGE_VAL, true}; }
  [[nodiscard]] double read(const Value& value, const Formulary& formulary) const;
  static std::string write(double number);
  [[nodiscard]] std::string allowed() const;
};

/// The same, if it is whole.
struct Whole {
  int min;
  int max;

  [[nodiscard]] int read(const Value& value, const Formulary& formulary) const;
  static std::string write(int number) { return std::to_string(number); }
  [[nodiscard]] std::string allowed() const;
};

struct Switch {
  static bool read(const Value& value, const Formulary& formulary);
  static std::string write(bool on) { return on ? "true" : "false"; }
  static std::string allowed() { return "true or false"; }
};

struct Path {
  static std::string read(const Value& value, const Formulary& formulary);
  static std::string write(const std::string& path);
  static std::string allowed() { return "a file name in quotes"; }
};

/// What a user calls something. It stays plain text in a spreadsheet.
struct Name {
  static std::string read(const Value& value, const Formulary& formulary);
  static std::string write(const std::string& name) { return Path::write(name); }
  static std::string allowed() { return "a name in quotes"; }
};

/// A number, or a formula in the given variables. Its value is its text.
struct Expression {
  std::string variables;

  [[nodiscard]] std::string read(const Value& value, const Formulary& formulary) const;
  static std::string write(const std::string& text);
  [[nodiscard]] std::string allowed() const;
};

/// The index of the name that `value` gives. Letter case does not matter, nor _ or a space for -.
std::size_t choose(const Value& value, const std::vector<std::string>& names);
std::string list_choices(const std::vector<std::string>& names);

/// An enumeration, by the names of its values in order.
template <class Enum>
struct Choice {
  std::vector<std::string> names;

  [[nodiscard]] Enum read(const Value& value, const Formulary& /*formulary*/) const {
    return static_cast<Enum>(choose(value, names));
  }
  [[nodiscard]] std::string write(Enum choice) const {
    return '"' + names[static_cast<int>(choice)] + '"';
  }
  [[nodiscard]] std::string allowed() const { return list_choices(names); }
};

/// A value, or a word such as "auto" that stands for none.
template <class Type>
struct OrWord {
  Type type;
  std::string word;

  [[nodiscard]] auto read(const Value& value, const Formulary& formulary) const
      -> std::optional<decltype(type.read(value, formulary))> {
    if (is_word(value, word)) return std::nullopt;
    try {
      return type.read(value, formulary);
    } catch (const BadDefinition&) {
      throw;
    } catch (const BadValue& error) {
      throw BadValue(std::string(error.what()) + " (\"" + word + "\" is allowed too)");
    }
  }
  template <class T>
  [[nodiscard]] std::string write(const std::optional<T>& value) const {
    return value ? type.write(*value) : '"' + word + '"';
  }
  [[nodiscard]] std::string allowed() const { return type.allowed() + ", or \"" + word + '"'; }
};

/// A list of an allowed length. Where one item is allowed, it needs no brackets.
template <class Type>
struct List {
  Type item;
  std::function<bool(std::size_t)> has_length;
  std::string lengths;

  [[nodiscard]] auto read(const Value& value, const Formulary& formulary) const {
    std::vector<decltype(item.read(value, formulary))> items;
    const bool bare = value.kind != Value::Kind::list;
    if (!has_length(bare ? 1 : value.items.size())) {
      const bool too_long = value.items.size() > 1 && value.items.size() < 8;
      refuse(value, allowed(), too_long ? "a decimal comma would split a number in two" : "");
    }
    if (bare) items.push_back(item.read(value, formulary));
    for (const Value& entry : value.items) items.push_back(item.read(entry, formulary));
    return items;
  }
  template <class Items>
  [[nodiscard]] std::string write(const Items& items) const {
    std::string text = "[";
    for (const auto& entry : items) text += (text.size() > 1 ? ", " : "") + item.write(entry);
    return text + "]";
  }
  [[nodiscard]] std::string allowed() const {
    return "a list of " + lengths + ", each " + item.allowed();
  }
};

/// Three numbers.
struct Triple : List<Real> {
  Triple() : List<Real>{{-1e30, 1e30}, [](std::size_t n) { return n == 3; }, "3"} {}
  [[nodiscard]] Vector3 read(const Value& value, const Formulary& formulary) const {
    const std::vector<double> items = List<Real>::read(value, formulary);
    return {items[0], items[1], items[2]};
  }
};

}  // namespace rarefy::types
