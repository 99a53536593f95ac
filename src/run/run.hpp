#pragma once

#include "deck/settings.hpp"
#include "parallel/communicator.hpp"
#include "rarefy/run.hpp"

namespace rarefy {

/// A whole run, from the deck or a checkpoint to the end or a stop. Collective.
Outcome run_problem(const DeckInput& input, const RunOptions& options, const Communicator& ranks);

}  // namespace rarefy
