#include "adapt/order_rule.hpp"

#include <algorithm>

namespace rarefy {

double raising_threshold(const OrderOptions& options, const OrderState& state) {
  return std::max(options.high * state.reference, options.floor_high);
}

OrderState adapt_order(const OrderOptions& options, OrderState state,
                       const OrderIndicator& indicator) {
  const double high = raising_threshold(options, state);
  const double low = std::max(options.low * state.reference, options.floor_low);
  int& order = state.order;

  if (indicator(order) > high) {
    while (indicator(order) > high && order + options.step <= options.max) order += options.step;
    state.reference = indicator(order);
    return state;
  }

  const int before = order;
  while (order - options.step >= options.min && indicator(order) < low &&
         indicator(order - options.step) < low) {
    order -= options.step;
  }
  if (order != before && indicator(order) >= options.reset * state.reference) {
    state.reference = indicator(order);
  }
  return state;
}

OrderState hold_tolerance(const OrderOptions& options, OrderState state,
                          const OrderIndicator& indicator) {
  constexpr int longest_patience = 1 << 28;
  const double tolerance = options.tolerance.value();
  if (indicator(state.order) > tolerance && state.order < options.max) {
    state.order = std::min(state.order + options.step, options.max);
    if (state.lowered != 0) state.patience = std::min(4 * state.patience, longest_patience);
    state.calm_steps = 0;
    state.lowered = 0;
    return state;
  }

  const int lower = state.order - options.step;
  const double low = options.low * tolerance;
  const bool calm = lower >= options.min && indicator(state.order) < low && indicator(lower) < low;
  state.calm_steps = calm ? state.calm_steps + 1 : 0;
  if (state.calm_steps >= state.patience) {
    state.order = lower;
    state.calm_steps = 0;
    state.lowered = 1;
  }
  return state;
}

}  // namespace rarefy
