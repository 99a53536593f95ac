#pragma once

#include <functional>
#include <string>
#include <vector>

#include "deck/formula.hpp"
#include "deck/settings.hpp"

namespace rarefy {

/// One deck key, bound to its place in a Settings.
struct Key {
  std::string name;
  std::string help;
  std::string allowed;
  std::string unit;  ///< of its plain numbers in an SI deck; empty if they have none
  [[nodiscard]] bool takes_numbers() const { return allowed.find("number") != std::string::npos; }
  std::function<void(const Value&, const Formulary&)> read;
  std::function<std::string()> write;

  std::function<std::vector<std::string>()> formulas;  ///< their texts; null for another type
  bool required = false;
  /// What must hold for the key to mean something.
  struct Condition {
    std::string owner;      ///< the key or table that decides it
    std::string otherwise;  ///< follows "it has no meaning"; if empty, the owner's value is named
    std::function<bool()> holds;
  };
  std::vector<Condition> conditions;
  /// The first that does not hold, or null.
  [[nodiscard]] const Condition* obstacle() const {
    for (const Condition& condition : conditions) {
      if (!condition.holds()) return &condition;
    }
    return nullptr;
  }
  [[nodiscard]] bool applies() const { return obstacle() == nullptr; }
  /// A key that may stand instead of this one.
  std::string rival;
  /// Keys that may not stand beside it; a later override drops the earlier one.
  std::vector<std::string> excluded;
  /// Whether a resumed run must keep its value.
  bool fixed = false;
};

/// Every key but those of [define], for as many [[initial]] and [[solid]] tables as `settings` has.
/// The keys refer to `settings`, which must outlive them. Reading, writing, resuming and the
/// manual's table all go by this list.
std::vector<Key> keys_of(Settings& settings);

/// A deck that gives every setting.
std::string write_deck(Settings settings);

/// The manual's table of keys, in Markdown.
std::string key_reference();

}  // namespace rarefy
