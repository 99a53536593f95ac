#pragma once

#include "run/footprint.hpp"
#include "solver/state.hpp"
#include "space/domain.hpp"

namespace rarefy {

/// The solution at time 0, with `settings` resolved. A problem too large for the memory or for
/// PETSc's indices is refused before anything large is allocated. Collective.
Solution initial_solution(Settings& settings, const Domain& domain, const MemoryBudget& memory);

}  // namespace rarefy
