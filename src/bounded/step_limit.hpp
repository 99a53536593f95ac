#pragma once

#include "bounded/discretisation.hpp"

namespace rarefy {

/// The share of a change to an element's rows in `x` that moves its distribution, its mean density
/// and its mean temperature each by no more than about the share `step_limit`.
double allowed_share(const Discretisation& space, Index element, const double* x,
                     const double* change, double step_limit);

}  // namespace rarefy
