#include "iteration/error_estimate.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace rarefy {

double ErrorEstimate::residual(const Anderson::Norms& norms, double plain_change,
                               const Scales& scales, double tolerance) {
  if (norms.effect > 0) amplification_ = std::max(amplification_, norms.step / norms.effect);
  const double change = std::max(plain_change, norms.change);
  // Round-off is known only roughly, so a change near it that no longer falls is round-off too.
  const bool has_settled =
      change >= std::exchange(last_change_, change) && change < 10 * scales.round_off;
  const double error = change < scales.round_off || has_settled
                           ? std::min(change, 0.99 * scales.round_off)
                           : std::max(amplification_ * change, scales.in_loads * plain_change);
  return error / std::max(scales.disturbance, scales.round_off / tolerance);
}

void ErrorEstimate::discount() { amplification_ = std::sqrt(amplification_); }

}  // namespace rarefy
