#pragma once

#include <string>
#include <vector>

#include "parallel/communicator.hpp"
#include "solver/solver.hpp"

namespace rarefy {

/// A user's text as one cell.
std::string csv_cell(const std::string& text);

/// The text of surfaces.csv, on rank 0, from each rank's own points. Collective.
std::string surface_table(const std::vector<SurfacePoint>& points,
                          const std::vector<SurfaceReport>& loads, const Composition& composition,
                          const Communicator& ranks);

// The loads as further columns of a CSV row, each after its comma.
std::string load_headings(const std::vector<SurfaceReport>& loads, const Composition& composition);
std::string load_cells(const std::vector<SurfaceReport>& loads);

}  // namespace rarefy
