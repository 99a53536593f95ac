#pragma once

#include <string>
#include <vector>

#include "space/grid.hpp"

namespace rarefy {

/// The text of fields.xdmf: the snapshots at these times as one series, by relative paths.
std::string xdmf_series(const Grid& grid, const std::vector<double>& times);

}  // namespace rarefy
