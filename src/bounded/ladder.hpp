#pragma once

#include "solver/problem.hpp"
#include "solver/state.hpp"

namespace rarefy {

/// How finely velocity is resolved.
struct Orders {
  int order;
  int collision_order;
  KernelKind kernel;
  int directions;  ///< in a turn, on a mesh
};

/// Those of a problem's own solution at this order.
Orders orders_of(const Problem& problem, const State& state, int order);

/// In a turn. `given` is the deck's number, or 0; `for_beams` is as in BoundedState.
int directions_at(int dimensions, int order, int given, int for_beams);

/// For a solution at another order that is to show the error of one at `own`. `disturbance` is as
/// in BoundedState.
int collision_order_for_check(const Orders& own, int other_order, double disturbance,
                              int dimensions);

/// Where a climb starts, unless a guess starts it higher. `disturbance` is as in BoundedState.
inline int first_rung(double disturbance) { return disturbance <= strong_disturbance ? 6 : 8; }
/// The highest rung below an order.
int rung_below(int order);

/// The next of 6, 8, 12, 16, 24, 32, 48 and 64, but at most `highest`.
int next_rung(int order, int highest);

/// The errors of two solutions, as multiples of their difference.
struct ErrorFactors {
  double lower;
  double higher;
};
ErrorFactors error_factors(int lower_order, int higher_order);

}  // namespace rarefy
