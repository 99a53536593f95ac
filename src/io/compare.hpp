#pragma once

#include <string>

#include "io/files.hpp"

namespace rarefy {

/// CSV with a row for each time at which both runs have a snapshot: the root mean square over the
/// grid of the difference in each field and component, and in f, whose column is empty unless both
/// stored their coefficients. Throws an InputError if the runs cannot be compared.
std::string compare_runs(const Path& folder, const Path& reference_folder);

}  // namespace rarefy
