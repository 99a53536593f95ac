#pragma once

#include <string>
#include <vector>

#include "deck/reader.hpp"
#include "initial/initial_data.hpp"

namespace rarefy {

/// A shipped deck, on one rank.
struct Case {
  Case(const std::string& name, const std::vector<std::string>& overrides)
      : settings(
            read_deck(load_deck(RAREFY_SOURCE_DIR "/jobs/cases/" + name + ".toml"), overrides)),
        domain(settings.grid, alone),
        data(settings, domain) {
    data.resolve(settings);
  }
  [[nodiscard]] Solution start() const { return data.expand(settings); }

  Communicator alone;
  Settings settings;
  Domain domain;
  InitialData data;
};

}  // namespace rarefy
