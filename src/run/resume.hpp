#pragma once

#include <optional>
#include <vector>

#include "deck/settings.hpp"
#include "io/checkpoint.hpp"
#include "rarefy/run.hpp"
#include "run/console.hpp"
#include "run/footprint.hpp"

namespace rarefy {

/// Reads the deck. A run to resume lends it the overrides that are still in force. Collective.
Settings read_settings(const DeckInput& input, const RunOptions& options, const Communicator& ranks,
                       Console& console);

struct Resumption {
  Solution solution;
  Record record;
};

/// Loads the newest good checkpoint in a folder, warning of damaged ones, and carries what the
/// first invocation resolved into `settings`. None if no run there has reached a checkpoint. Throws
/// an InputError if there are checkpoints but none is good, or if the deck poses another problem,
/// and a RunError if one stays unreadable through no fault of its own.
/// Changes nothing in the folder. Collective.
std::optional<Resumption> resume(const Path& folder, Settings& settings, const Domain& domain,
                                 const MemoryBudget& memory, Console& console);

}  // namespace rarefy
