#pragma once

#include <map>
#include <string>

#include "deck/document.hpp"
#include "deck/findings.hpp"

namespace rarefy {

/// The keys that were given, each with its precedence; see Value.
using GivenKeys = std::map<std::string, int>;

/// Settles what one setting implies for another, and reports those that contradict each other.
void reconcile(const GivenKeys& given, Settings& settings, Findings& findings);

/// The same among the keys of each face and solid.
void reconcile_surfaces(const GivenKeys& given, Settings& settings, Findings& findings);

/// Refuses an override of a definition that nothing uses. One of the `known` names, which the deck
/// or an earlier invocation has, is no slip of the pen, and draws a warning.
void check_defined_overrides(const Value& document, const std::set<std::string>& known,
                             Settings& settings, Findings& findings);

/// Builds the grid of a deck with elements, and settles its stretch.
void build_element_grid(Settings& settings, Findings& findings);

/// In the densest gas that the deck names, at the middle of the domain. It is only a guide.
double rough_mean_free_path(const Settings& settings);

/// Builds the grid of a deck with space.mesh, from that file unless the mesh is `known`.
void load_mesh(std::shared_ptr<const Mesh> known, Settings& settings, Findings& findings);
/// The same for a box with solids from files.
void mesh_solids(std::shared_ptr<const Mesh> known, Settings& settings, Findings& findings);
/// Turns a grid of boxes into axisymmetric triangles.
void revolve_boxes(Settings& settings, Findings& findings);
/// Warns of a forgotten unit, and of facets.
void hint_at_mesh(Settings& settings, const Findings& findings);

/// Evaluates the surfaces' formulas on them, and makes sure that a steady deck has a steady state.
/// The grid must be built.
void check_surfaces(Settings& settings, Findings& findings);

/// Makes sure that a steady deck has a steady state. It may throw an ImpossibleValue.
void check_steady_state(const Settings& settings, const Region& region, Findings& findings);

/// Makes sure that each probe is in the gas, and that the keys of [results] lead to one.
void check_results(const Settings& settings, Findings& findings);

/// If a supersonic stream of a mixture meets a wall that takes a given flux of several species.
std::string overheld_shock_warning(const Settings& settings, const Region& region);

/// Evaluates the formulas in time, and on the grid or a sample of a large one. Adds a warning to
/// `settings` for initial data that is not periodic.
void check_formulas(Settings& settings, Findings& findings);

}  // namespace rarefy
