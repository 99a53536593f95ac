#pragma once

#include <map>
#include <string>

#include "deck/findings.hpp"

namespace rarefy {

/// The keys that were given, each with its precedence; see Value.
using GivenKeys = std::map<std::string, int>;

/// Settles what one setting implies for another, and reports those that contradict each other.
void reconcile(const GivenKeys& given, Settings& settings, Findings& findings);

/// Evaluates the formulas in time, and on the grid or a sample of a large one. Adds a warning to
/// `settings` for initial data that is not periodic.
void check_formulas(Settings& settings, Findings& findings);

}  // namespace rarefy
