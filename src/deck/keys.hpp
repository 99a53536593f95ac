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
  std::function<void(const Value&, const Formulary&)> read;
  std::function<std::string()> write;

  bool is_formula = false;
  bool required = false;
  /// A key that means something only for some value of another key, its owner.
  std::string owner;
  std::function<bool()> applies = [] { return true; };
  /// Whether a resumed run must keep its value.
  bool fixed = false;
};

/// Every key but those of [define], for as many [[initial]] tables as `settings` has. The keys
/// refer to `settings`, which must outlive them. Reading, writing, resuming and the manual's table
/// all go by this list.
std::vector<Key> keys_of(Settings& settings);

/// A deck that gives every setting.
std::string write_deck(Settings settings);

/// The manual's table of keys, in Markdown.
std::string key_reference();

}  // namespace rarefy
