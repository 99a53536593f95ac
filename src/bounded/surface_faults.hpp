#pragma once

#include <string>

#include "bounded/iteration.hpp"

namespace rarefy {

// What a solution shows to be wrong with its surfaces, as a message that is empty if nothing is.
// All are collective.

/// A surface is to remove more mass or heat than arrives, or gets hotter than the frame allows.
std::string impossible_demand(const Iteration& iteration);

/// A face that holds a pressure, and does not say of what, lets gas in.
std::string gas_enters_by_outlet(const Iteration& iteration);

/// An open face is the mouth of a reservoir, which in thick gas is not what a user who gives two
/// pressures usually means.
std::string pressure_lost_at_open_faces(const Iteration& iteration);

}  // namespace rarefy
