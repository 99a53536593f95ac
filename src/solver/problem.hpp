#pragma once

#include <functional>
#include <memory>

#include "adapt/order_rule.hpp"
#include "adapt/scale_rule.hpp"
#include "collision/kernel.hpp"
#include "elements/surface.hpp"
#include "stepping/output_times.hpp"
#include "stepping/step_size.hpp"

namespace rarefy {

struct SteadyOptions {
  double tolerance = 1e-6;
  int max_iterations = 500;
};

/// What a solver needs to know beside its grid and its start, free of the deck's text. Its
/// functions are for one thread at a time, and throw a RunError where their value is impossible.
struct Problem {
  std::shared_ptr<const CollisionTables> tables;  ///< null for free flight
  KernelKind kernel = KernelKind::factored;
  std::function<double(double time)> knudsen;

  /// The force on unit mass; null if there is none.
  std::function<Vector3(const Vector3& position, double time)> acceleration;
  bool acceleration_varies = false;  ///< in time
  bool acceleration_is_uniform = true;
  double largest_acceleration = 0;
  std::vector<Surface> surfaces;
  /// Samples of whatever else than the gas itself changes in time.
  std::vector<std::function<double(double time)>> signals;

  double gas_constant = 1;  ///< only for messages: a solver's temperature is R T

  Frame first_frame;
  ScaleOptions scale;
  OrderOptions order;
  TimeOptions time;
  OutputTimes outputs;
  std::optional<SteadyOptions> steady;
  bool has_guess = false;  ///< whether the start of a steady problem is the user's own
  double memory = 0;       ///< the bytes that each rank may use beyond the least that it needs
};

}  // namespace rarefy
