#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "rarefy/error.hpp"

namespace rarefy {

struct Settings;

/// A checked problem description. Reading one needs no MPI, and throws an InputError that lists
/// everything wrong with it. An override is "KEY=VALUE", as for --set.
class Deck {
 public:
  static Deck from_file(const std::filesystem::path& file,
                        const std::vector<std::string>& overrides = {});
  static Deck from_text(const std::string& toml, const std::vector<std::string>& overrides = {});

  /// Every setting, defaults included.
  [[nodiscard]] std::string to_toml() const;

 private:
  explicit Deck(Settings settings);
  friend const Settings& settings_of(const Deck& deck) { return *deck.settings_; }

  std::shared_ptr<const Settings> settings_;
};

}  // namespace rarefy
