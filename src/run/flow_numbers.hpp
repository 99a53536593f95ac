#pragma once

#include "deck/settings.hpp"
#include "grid/domain.hpp"
#include "io/summary.hpp"
#include "solver/solver.hpp"

namespace rarefy {

/// For species of these densities, and this R T of the first, with no Mach number.
FlowNumbers flow_numbers(const Problem& problem, const Grid& grid,
                         const std::vector<double>& densities, double theta);

/// Of each species, over the gas. Collective.
std::vector<double> mean_densities(const Domain& domain, const Field& field);

/// Of the solver's present state. Collective.
FlowNumbers flow_numbers(const Problem& problem, const Domain& domain, Solver& solver);

/// If the present state is beyond what is known of a species; else empty. Collective.
std::string species_warning(const Settings& settings, const FlowNumbers& flow, const Domain& domain,
                            Solver& solver);

std::string describe_flow(const FlowNumbers& flow);

}  // namespace rarefy
