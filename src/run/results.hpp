#pragma once

#include "deck/settings.hpp"
#include "io/summary.hpp"
#include "solver/solver.hpp"

namespace rarefy {

/// The conductance, thrust, drag and so on that the deck's surfaces call for. Which there are
/// depends on the deck and the time alone. Collective.
std::vector<Result> results_of(const Settings& settings, const Problem& problem,
                               const Communicator& ranks, const Solver& solver);

/// Empty if there are none.
std::string describe_results(const Settings& settings, const Summary& summary);

}  // namespace rarefy
