#pragma once

#include <vector>

#include "support/index.hpp"

namespace rarefy {

/// One axis of a domain, before it is cut into elements.
struct AxisPlan {
  /// A place that must be an edge: an end of the axis, or a face of a solid.
  struct Stop {
    double position;
    bool is_wall;
  };
  std::vector<Stop> stops;  ///< ascending, with both ends
  Index elements;

  /// The edges. Elements grow by one ratio away from the walls, so that the last of the longest
  /// such run is `stretch` times the first. Stops may add to the number of elements.
  [[nodiscard]] std::vector<double> edges(double stretch) const;

  /// A stretch that brings the elements at the walls down to `width`, unless neighbours would then
  /// differ by more than `largest_ratio`.
  [[nodiscard]] double stretch_for(double width, double largest_ratio) const;
};

}  // namespace rarefy
