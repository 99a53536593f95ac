#pragma once

#include <map>
#include <string>

#include "deck/findings.hpp"

namespace rarefy {

/// The keys that were given, each with its precedence; see Value.
using GivenKeys = std::map<std::string, int>;

/// Settles what one setting implies for another, and reports those that contradict each other.
void reconcile(const GivenKeys& given, Settings& settings, Findings& findings);

/// Builds the grid of a deck with elements, and settles its stretch.
void build_element_grid(Settings& settings, Findings& findings);

/// Evaluates the surfaces' formulas on them, and makes sure that a steady deck has a steady state.
/// The rest of the deck must be sound.
void check_surfaces(Settings& settings, Findings& findings);

/// Evaluates the formulas in time, and on the grid or a sample of a large one. Adds a warning to
/// `settings` for initial data that is not periodic.
void check_formulas(Settings& settings, Findings& findings);

}  // namespace rarefy
