#pragma once

#include <string>
#include <vector>

#include "deck/settings.hpp"

namespace rarefy {

struct DryRun {
  std::string report;  ///< the resolved deck, with what the run would cost in comments after it
  std::vector<std::string> warnings;
};

/// Works out what a run on `ranks` ranks would do, without MPI and without allocating its field.
/// Bad initial data throws an InputError. Size only earns a warning: the run may be for elsewhere.
DryRun dry_run(const Settings& settings, int ranks);

}  // namespace rarefy
