#pragma once

#include "grid/domain.hpp"
#include "io/summary.hpp"
#include "solver/solver.hpp"

namespace rarefy {

/// For gas of this density and R T, with no Mach number.
FlowNumbers flow_numbers(const Problem& problem, const Grid& grid, double density, double theta);

/// Of the solver's present state. Collective.
FlowNumbers flow_numbers(const Problem& problem, const Domain& domain, Solver& solver);

std::string describe_flow(const FlowNumbers& flow);

}  // namespace rarefy
