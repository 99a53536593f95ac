#pragma once

#include "deck/checked_formula.hpp"
#include "parallel/communicator.hpp"
#include "solver/problem.hpp"

namespace rarefy {

/// The problem that resolved settings pose. The ranks share the building of the collision tables.
/// Collective.
Problem problem_of(
    const Settings& settings, const Communicator& ranks,
    std::function<double(int order)> spare_memory = [](int) { return 0.0; });

/// The first of the solids of its name that give totals, which they share; or else itself.
int group_of(const Settings& settings, int surface);

// Parts of it. Their functions throw an ImpossibleValue.
std::shared_ptr<const Region> region_of(const Settings& settings);
/// Null if there is no force.
std::function<Vector3(const Vector3&, double)> acceleration_of(const Settings& settings);
/// Over samples of the grid and the run.
double largest_acceleration(const Settings& settings);

}  // namespace rarefy
