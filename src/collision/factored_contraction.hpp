#pragma once

#include "collision/factored_plan.hpp"
#include "simd/pack.hpp"

namespace rarefy {

/// q = Q(a, a) in Burnett coefficients. The plan's LaneUse must suit the type: points for Pack, and
/// radial_pairs for double. Thread-safe.
void contract(const FactoredPlan& plan, const Pack* a, Pack* q);
void contract(const FactoredPlan& plan, const double* a, double* q);

}  // namespace rarefy
