#pragma once

#include "io/checkpoint.hpp"

namespace rarefy {

/// Writes fields.xdmf: the run's snapshots as one series, by relative paths. Those that are gone
/// from the folder are left out.
void write_xdmf(const Path& folder, const Grid& grid, const Composition& composition,
                const Record& record);

/// The same, but only if it lists one that is gone.
void drop_absent_snapshots(const Path& folder, const Grid& grid, const Composition& composition,
                           const Record& record);

}  // namespace rarefy
