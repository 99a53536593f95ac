#pragma once

#include "bounded/iteration.hpp"

namespace rarefy {

/// Rough estimates of the error of the fields, as shares of their variation.
struct Resolution {
  double in_space;
  double in_velocity;
};

/// Of the latest iterate. `driving` is the size of what drives the flow, and `wall_area` that of
/// the walls and solids. Collective.
Resolution estimate_resolution(const Iteration& iteration, double driving, double wall_area,
                               bool is_steady);

}  // namespace rarefy
