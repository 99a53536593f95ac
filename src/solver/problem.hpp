#pragma once

#include <functional>
#include <memory>

#include "adapt/order_rule.hpp"
#include "adapt/scale_rule.hpp"
#include "collision/kernel.hpp"
#include "stepping/output_times.hpp"
#include "stepping/step_size.hpp"

namespace rarefy {

/// What a solver needs to know beside its grid and its start, free of the deck's text. Its
/// functions are for one thread at a time, and throw a RunError where their value is impossible.
struct Problem {
  std::shared_ptr<const CollisionTables> tables;  ///< null for free flight
  KernelKind kernel = KernelKind::factored;
  std::function<double(double time)> knudsen;

  Frame first_frame;
  ScaleOptions scale;
  OrderOptions order;
  TimeOptions time;
  OutputTimes outputs;
};

}  // namespace rarefy
