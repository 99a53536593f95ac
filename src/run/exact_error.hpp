#pragma once

#include "deck/settings.hpp"
#include "solver/problem.hpp"
#include "solver/state.hpp"

namespace rarefy {

/// Whether the deck poses the BKW problem: that state alone, in a gas of Maxwell type.
bool has_exact_solution(const Settings& settings);

/// The L2 distance of one point's coefficients from that solution.
double exact_error(const Settings& settings, const Problem& problem, const State& state,
                   const double* c);

}  // namespace rarefy
