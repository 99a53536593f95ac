#pragma once

#include <array>
#include <vector>

#include "solver/surface_parts.hpp"
#include "support/index.hpp"

namespace rarefy {

/// The error that the order in velocity leaves, as measured against a solution at another order.
struct OrderError {
  enum class Where { load, along_surface, mean_pressure, mean_flow, fields };
  /// What differed between the two.
  enum class Cause { order, collisions, directions };
  /// Why it was not made smaller.
  enum class Obstacle { none, highest_order, memory, no_convergence };

  /// The largest error, weighed so as to compare with the accuracy; negative if not measured.
  double weighed = -1;
  double share = 0;  ///< that or one like it, as a share of its quantity
  Where where = Where::load;
  int surface = 0;     ///< among the loads
  int part = 0;        ///< among SurfaceParts, and then the species of a mixture
  Vector3 position{};  ///< where an error that has a place is largest
  double time = 0;
  int against = 0;  ///< the other order, or number of directions
  Cause cause = Cause::order;
  Obstacle obstacle = Obstacle::none;
  /// The absolute error of each part of each. In a mixture, those of each species follow in turn.
  std::vector<SurfaceParts::Values> loads{};

  [[nodiscard]] bool is_measured() const { return weighed >= 0; }
  /// -1 if the example is of the whole gas.
  [[nodiscard]] int species() const {
    return std::max(-1, part - static_cast<int>(SurfaceParts::list.size()));
  }
  void scale(double factor);
  /// Keeps the worse of two, and for each load the larger error.
  void merge(const OrderError& other);

  /// As stored in a checkpoint.
  [[nodiscard]] std::vector<double> numbers() const;
  static OrderError from_numbers(const std::vector<double>& numbers);
};

}  // namespace rarefy
