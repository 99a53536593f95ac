#include "bounded/ladder.hpp"

#include <cmath>

#include "ordinates/directions.hpp"

namespace rarefy {

// Collisions cost about the sixth power of their order, and converge far sooner than flight.
Orders orders_of(const Problem& problem, const State& state, int order) {
  const AccuracyOptions& options = problem.accuracy;
  const int climbed = options.collision_order_climbs ? std::min(order, 4 + order / 2) : order;
  return {order, std::min(climbed, options.collision_order), problem.kernel,
          directions_at(problem.region->dimensions, order, options.directions,
                        state.bounded.beam_directions)};
}

// They rise with the order whatever decides them, or a comparison of orders would miss their error.
int directions_at(int dimensions, int order, int given, int for_beams) {
  if (given > 0) return std::max(given, Directions::least_for(order));
  const int usual = (dimensions == 3 ? 2 : 4) * (order + 2);
  return static_cast<int>(round_up(std::max(usual, for_beams + 2 * order), 4));
}

// Near equilibrium the collisions of order 8 are far more exact than its flight, but for plates.
int collision_order_for_check(const Orders& own, int other_order, double disturbance,
                              int dimensions) {
  const bool matters =
      dimensions == 1 || own.collision_order < 8 || disturbance > strong_disturbance;
  const bool is_limited = own.collision_order < own.order;
  return std::min(other_order, own.collision_order + (matters && !is_limited ? 2 : 0));
}

int next_rung(int order, int highest) {
  for (const int rung : {6, 8, 12, 16, 24, 32, 48, 64}) {
    if (rung > order) return std::min(rung, highest);
  }
  return highest;
}

int rung_below(int order) {
  int rung = 6;
  while (next_rung(rung, order) < order) rung = next_rung(rung, order);
  return rung;
}

// The slowest usual convergence is as the inverse square of the order, and often it is not steady.
// So the higher order is never credited with less than the whole difference.
ErrorFactors error_factors(int lower_order, int higher_order) {
  const double remaining = 1 / (std::pow(static_cast<double>(higher_order) / lower_order, 2) - 1);
  return {1 + 0.6 * remaining, std::max(1.0, remaining)};
}

}  // namespace rarefy
