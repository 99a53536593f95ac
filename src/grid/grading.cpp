#include "grid/grading.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace rarefy {
namespace {

// The stretch of the axis between two stops.
struct Segment {
  double from, to;
  bool wall_before, wall_after;
  Index count = 1;

  [[nodiscard]] int walls() const { return (wall_before ? 1 : 0) + (wall_after ? 1 : 0); }
  // How many elements lie between element i and the nearest wall.
  [[nodiscard]] Index depth(Index i) const {
    return walls() == 0 ? 0 : std::min(wall_before ? i : count, wall_after ? count - 1 - i : count);
  }
  [[nodiscard]] Index longest_run() const { return walls() == 0 ? 0 : (count - 1) / walls(); }
};

// Elements are shared out by the integral of dx / h, with h linear in the distance from a wall.
std::vector<Segment> segments_of(const AxisPlan& plan, double stretch) {
  std::vector<Segment> segments;
  double reach = 0;
  for (std::size_t i = 1; i < plan.stops.size(); ++i) {
    const auto& [before, after] = std::pair(plan.stops[i - 1], plan.stops[i]);
    const Segment& segment = segments.emplace_back(
        Segment{before.position, after.position, before.is_wall, after.is_wall});
    reach = std::max(reach, (segment.to - segment.from) / std::max(1, segment.walls()));
  }
  const double slope = std::max(stretch - 1, 1e-9) / reach;
  std::vector<double> shares;
  for (const Segment& segment : segments) {
    const double length = segment.to - segment.from;
    const int walls = segment.walls();
    shares.push_back(walls == 0 ? length / stretch
                                : walls * std::log1p(slope * length / walls) / slope);
  }
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (std::size_t i = 0; i < segments.size(); ++i) {
    const double wanted = static_cast<double>(plan.elements) * shares[i] / total;
    segments[i].count = std::max<Index>(1, static_cast<Index>(std::ceil(wanted * (1 - 1e-8))));
  }
  return segments;
}

Index longest_run(const std::vector<Segment>& segments) {
  Index run = 0;
  for (const Segment& segment : segments) run = std::max(run, segment.longest_run());
  return run;
}

}  // namespace

std::vector<double> AxisPlan::edges(double stretch) const {
  const std::vector<Segment> segments = segments_of(*this, stretch);
  const double ratio =
      std::pow(stretch, 1.0 / static_cast<double>(std::max<Index>(1, longest_run(segments))));
  std::vector<double> result{stops.front().position};
  for (const Segment& segment : segments) {
    std::vector<double> sums{0};
    for (Index i = 0; i < segment.count; ++i)
      sums.push_back(sums.back() + std::pow(ratio, segment.depth(i)));
    for (Index i = 1; i < segment.count; ++i)
      result.push_back(segment.from + (segment.to - segment.from) * sums[i] / sums.back());
    result.push_back(segment.to);
  }
  return result;
}

double AxisPlan::stretch_for(double width, double largest_ratio) const {
  constexpr double largest_stretch = 1e6;
  const auto widest_at_a_wall = [&](double stretch) {
    const std::vector<double> cuts = edges(stretch);
    double widest = 0;
    for (const Stop& stop : stops) {
      const auto at = std::lower_bound(cuts.begin(), cuts.end(), stop.position);
      if (stop.is_wall && at != cuts.begin()) widest = std::max(widest, at[0] - at[-1]);
      if (stop.is_wall && at + 1 != cuts.end()) widest = std::max(widest, at[1] - at[0]);
    }
    return widest;
  };
  double stretch = 1;
  for (double next = 1.25; next < largest_stretch && widest_at_a_wall(stretch) > width;
       next *= 1.25) {
    if (next > std::pow(largest_ratio, longest_run(segments_of(*this, next)))) break;
    const double unit = std::pow(10, std::floor(std::log10(next)));
    stretch = std::round(10 * next / unit) * unit / 10;
  }
  return stretch;
}

}  // namespace rarefy
