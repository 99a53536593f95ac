#pragma once

#include <set>
#include <string>
#include <vector>

#include "deck/settings.hpp"

namespace rarefy {

/// The errors of one deck, gathered so that the user sees them all at once.
class Findings {
 public:
  explicit Findings(const Settings& settings) : settings_(settings) {}

  void add(const std::string& key, const std::string& text) {
    if (failed_.insert(key).second) messages.push_back(settings_.message(key, text));
  }
  /// Marks a key as unusable because of an error that is reported elsewhere.
  void skip(const std::string& key) { failed_.insert(key); }

  [[nodiscard]] bool failed(const std::string& key) const { return failed_.contains(key); }
  /// Whether no key that starts with `prefix` has failed.
  [[nodiscard]] bool sound(const std::string& prefix) const {
    const auto next = failed_.lower_bound(prefix);
    return next == failed_.end() || !next->starts_with(prefix);
  }

  /// Throws an InputError with one line for each error, if there are any.
  void throw_if_any() const;

  std::vector<std::string> messages;

 private:
  const Settings& settings_;
  std::set<std::string> failed_;
};

}  // namespace rarefy
