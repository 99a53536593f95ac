#pragma once

#include <optional>
#include <string>

#include "deck/settings.hpp"
#include "io/summary.hpp"
#include "parallel/placement.hpp"
#include "solver/problem.hpp"

namespace rarefy {

// The texts that a run and a check share. A warning is empty when there is nothing to warn of.

/// None for free flight, which has no tables. Only a mixture needs the densities of its species.
std::optional<GasProperties> gas_properties(const Settings& settings, const Problem& problem,
                                            std::vector<double> densities);

/// " s" and the like in an SI deck, for a name that has a unit; otherwise nothing.
std::string unit_of(const Settings& settings, const std::string& name);

/// As "8 x 6".
std::string describe_sides(const Index3& counts, int dimensions);
std::string describe_problem(const Settings& settings, const State& state);
std::string describe_gas(const Settings& settings, const Problem& problem);
/// Empty if there are none.
std::string describe_loads(const Settings& settings, const std::vector<SurfaceReport>& loads);
/// Empty if it was not measured.
std::string describe_order_error(const State& state);
std::string describe_timings(const Timings& seconds, std::int64_t steps, const Settings& settings);

/// For a process that a launcher started as one of several, and that MPI finds alone.
std::string launcher_mismatch_warning();
std::string idle_ranks_warning(const Settings& settings, int ranks);
/// Collective.
std::string crowded_cores_warning(const Placement& placement, const Communicator& ranks);
/// For steps that do not control their error.
std::string short_pulse_warning(const Settings& settings, const Problem& problem);

}  // namespace rarefy
