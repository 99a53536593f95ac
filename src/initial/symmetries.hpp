#pragma once

#include "deck/settings.hpp"
#include "grid/domain.hpp"
#include "grid/field.hpp"
#include "velocity/symmetry.hpp"

namespace rarefy {

/// The symmetries that the grid, the frame, the surfaces and the force all have.
Symmetry possible_symmetry(const Settings& settings);

/// Those of them that the field has too, to round-off at every point. It is then given them
/// exactly. Collective.
Symmetry find_symmetry(const Settings& settings, const Domain& domain, Field& field);

}  // namespace rarefy
