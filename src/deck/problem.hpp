#pragma once

#include "deck/settings.hpp"
#include "parallel/communicator.hpp"
#include "solver/problem.hpp"

namespace rarefy {

/// The problem that resolved settings pose. The ranks share the building of the collision tables.
/// Collective.
Problem problem_of(const Settings& settings, const Communicator& ranks);

}  // namespace rarefy
