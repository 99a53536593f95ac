#pragma once

#include <functional>
#include <vector>

namespace rarefy {

/// Keeps a step from passing over a change in the problem's inputs that its stages would not see.
/// A change that lasts under 1/4096 of the run can still be missed.
class TimeResolution {
 public:
  using Signal = std::function<double(double time)>;
  TimeResolution(const std::vector<Signal>& signals, double end);

  /// The longest step up to `size` over which each signal follows a cubic, within `tolerance` of
  /// its range. At a jump it is one interval of the samples.
  [[nodiscard]] double limit(double time, double size, double tolerance) const;

 private:
  struct Sampled {
    Signal signal;
    std::vector<double> values;
    double range;
  };
  [[nodiscard]] bool is_smooth(const Sampled& sampled, double time, double size,
                               double tolerance) const;

  double spacing_;
  std::vector<Sampled> signals_;
};

}  // namespace rarefy
