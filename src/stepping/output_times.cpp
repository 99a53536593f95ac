#include "stepping/output_times.hpp"

#include <algorithm>
#include <cmath>

namespace rarefy {
namespace {

// Times closer than this, relative to their size, are one time: 3 * 0.1 is 0.3.
constexpr double same_time = 1e-12;

}  // namespace

double OutputTimes::next(double now) const {
  const double after = now * (1 + same_time);
  double next = end;
  if (interval) next = (std::floor(after / *interval) + 1) * *interval;
  const auto listed = std::upper_bound(times.begin(), times.end(), after);
  if (listed != times.end()) next = *listed;
  return next < end * (1 - same_time) ? next : end;
}

double OutputTimes::previous(double now) const {
  const double after = now * (1 + same_time);
  if (interval) return std::floor(after / *interval) * *interval;
  const auto listed = std::upper_bound(times.begin(), times.end(), after);
  return listed == times.begin() ? 0 : *std::prev(listed);
}

}  // namespace rarefy
