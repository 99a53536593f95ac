#pragma once

#include <optional>
#include <vector>

namespace rarefy {

/// The times that steps must land on. The start and the end are among them.
struct OutputTimes {
  double end = 0;
  std::optional<double> interval;
  std::vector<double> times;  ///< ascending

  /// The first after `now`.
  [[nodiscard]] double next(double now) const;
  /// The last at or before `now`.
  [[nodiscard]] double previous(double now) const;
};

}  // namespace rarefy
