#pragma once

#include <array>
#include <string>
#include <vector>

#include "deck/settings.hpp"
#include "io/summary.hpp"

namespace rarefy {

/// A run that differs from another in one cause of error.
struct Refinement {
  std::string cause;                   ///< the name of its column and folder
  std::string advice;                  ///< what a user should change
  std::vector<std::string> overrides;  ///< none if this cause has no effect
};

/// Of velocity order, collision order, grid, and time step or steady tolerance. `settings` are the
/// resolved ones of the finished run that `summary` describes.
std::array<Refinement, 4> refinements_of(const Settings& settings, const Summary& summary);

}  // namespace rarefy
