#pragma once

#include "deck/input.hpp"
#include "parallel/communicator.hpp"
#include "rarefy/run.hpp"

namespace rarefy {

/// Runs a deck, and again with each cause of error refined, in folders within `options.output`, and
/// reports their differences. It goes on from whatever of the same study is there. Collective.
Outcome converge(const DeckInput& input, const RunOptions& options, const Communicator& ranks);

}  // namespace rarefy
