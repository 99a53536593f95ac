#pragma once

#include "grid/domain.hpp"
#include "run/footprint.hpp"
#include "solver/solver.hpp"

namespace rarefy {

/// The solution at time 0, with `settings` resolved. A problem too large for the memory is refused
/// before anything large is allocated. Collective.
Solution initial_solution(Settings& settings, const Domain& domain, const MemoryBudget& memory);

/// The solver that suits the grid, which keeps `problem` and `domain` by reference. Adds to the
/// warnings of `settings`. Collective.
std::unique_ptr<Solver> make_solver(Settings& settings, const Problem& problem,
                                    const Domain& domain, const MemoryBudget& memory,
                                    Solution start);

}  // namespace rarefy
