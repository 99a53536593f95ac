#pragma once

#include "deck/settings.hpp"
#include "grid/domain.hpp"
#include "grid/field.hpp"
#include "velocity/symmetry.hpp"

namespace rarefy {

/// The mirrors that the grid, the frame, the surfaces and the force all have.
Symmetry possible_symmetry(const Settings& settings);

/// Those of them that the field has too, to round-off at every point, and any axis. The field is
/// then given the mirrors exactly. Collective.
Symmetry find_symmetry(const Settings& settings, const Domain& domain, Field& field);

}  // namespace rarefy
