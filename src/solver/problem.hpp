#pragma once

#include <functional>
#include <memory>

#include "adapt/order_rule.hpp"
#include "adapt/scale_rule.hpp"
#include "collision/kernel.hpp"
#include "collision/mixture.hpp"
#include "geometry/region.hpp"
#include "numerics/landmark.hpp"
#include "stepping/output_times.hpp"
#include "stepping/step_size.hpp"

namespace rarefy {

struct SteadyOptions {
  double tolerance = 1e-6;
  int max_iterations = 500;
};

/// How the error of the order is measured on elements, and whether the order rises to meet it.
struct AccuracyOptions {
  std::optional<double> target;  ///< none: it is not measured
  bool climbs = false;
  int order_limit = 0;  ///< of any discretisation
  int collision_order = 0;
  bool collision_order_climbs = false;  ///< to that
  int directions = 0;                   ///< if the deck gives them
};

/// What a solver needs to know beside its grid and its start, free of the deck's text. Its
/// functions are for one thread at a time, and throw a RunError where their value is impossible.
struct Problem {
  std::shared_ptr<const MixtureTables> tables;  ///< null for free flight
  /// Those, or larger ones. Collective.
  std::function<std::shared_ptr<const MixtureTables>(int order)> tables_up_to;
  KernelKind kernel = KernelKind::factored;
  Composition composition;
  std::function<double(double time)> knudsen;

  /// The force on unit mass; null if there is none.
  std::function<Vector3(const Vector3& position, double time)> acceleration;
  bool acceleration_varies = false;  ///< in time
  bool acceleration_is_uniform = true;
  double largest_acceleration = 0;
  std::shared_ptr<const Region> region;  ///< null on a Fourier grid
  /// Samples of whatever else than the gas itself changes in time.
  std::vector<std::function<double(double time)>> signals;
  std::vector<Landmark> events;  ///< the times at which those jump or may peak, ascending

  double gas_constant = 1;  ///< only for messages: a solver's temperature is the first species' R T

  Frame first_frame;
  ScaleOptions scale;
  OrderOptions order;
  TimeOptions time;
  OutputTimes outputs;
  std::optional<SteadyOptions> steady;
  bool has_guess = false;  ///< whether the start of a steady problem is the user's own
  AccuracyOptions accuracy;
  /// The bytes that each rank may use beyond the least that it needs at an order. Collective.
  std::function<double(int order)> spare_memory;
};

}  // namespace rarefy
