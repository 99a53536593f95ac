#include "adapt/scale_rule.hpp"

#include <algorithm>
#include <limits>
#include <map>

namespace rarefy {

ScaleState adapt_scale(const ScaleOptions& options, const ScaleState& state, double indicator,
                       const std::function<double(int)>& trial) {
  int moves = 0;
  while (indicator > options.high * state.reference || indicator < options.low * state.reference) {
    // After a move, the neighbour behind is known to be worse.
    const double smaller = moves >= 0 ? trial(moves + 1) : indicator;
    const double larger = moves <= 0 ? trial(moves - 1) : indicator;
    if (smaller < indicator && smaller <= larger &&
        state.scale(options, moves + 1) >= options.lowest()) {
      indicator = smaller;
      ++moves;
    } else if (larger < indicator && larger <= smaller &&
               state.scale(options, moves - 1) <= options.highest()) {
      indicator = larger;
      --moves;
    } else {
      break;
    }
  }
  return moves == 0 ? state : ScaleState{state.base, state.exponent + moves, indicator};
}

// A scan in steps of 2% brackets the minima, and bisection on the slope refines each.
double initial_scale(const ScaleOptions& options, int order,
                     const std::function<double(double, int)>& indicator) {
  const double log_ratio = std::log(options.ratio);
  const auto first = static_cast<int>(std::ceil(std::log(options.highest()) / log_ratio));
  const auto last = static_cast<int>(std::floor(std::log(options.lowest()) / log_ratio));
  const int stride = std::max(1, static_cast<int>(-0.02 / log_ratio));
  const auto scale = [&](int exponent) { return std::pow(options.ratio, exponent); };
  constexpr double worst = std::numeric_limits<double>::infinity();

  std::map<int, double> known;
  const auto at = [&](int exponent) {
    if (exponent < first || exponent > last) return worst;
    if (!known.contains(exponent)) known[exponent] = indicator(scale(exponent), order);
    return std::isnan(known[exponent]) ? worst : known[exponent];
  };

  double best_scale = std::clamp(1.0, options.lowest(), options.highest());
  double best = worst;
  for (int middle = first; middle <= last; middle += stride) {
    if (at(middle) > at(middle - stride) || at(middle) >= at(middle + stride)) continue;
    int low = std::max(first, middle - stride);
    int high = std::min(last, middle + stride);
    while (low < high) {
      const int probe = low + (high - low) / 2;
      if (at(probe + 1) < at(probe)) {
        low = probe + 1;
      } else {
        high = probe;
      }
    }
    if (const double check = indicator(scale(low), order + 4); check < best) {
      best = check;
      best_scale = scale(low);
    }
  }
  return best_scale;
}

}  // namespace rarefy
