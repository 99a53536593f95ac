#pragma once

#include <functional>
#include <optional>

namespace rarefy {

struct OrderOptions {
  bool enabled = false;
  int min = 2;
  int max = 24;
  int step = 1;
  double low = 0.3;          ///< eta_l
  double high = 1.5;         ///< eta_h
  double floor_low = 1e-9;   ///< F_l0
  double floor_high = 1e-6;  ///< F_h0
  double reset = 0.01;       ///< eta_0
  std::optional<double> tolerance;
};

struct OrderState {
  int order = 0;
  double reference = 0;  ///< the indicator that the paper's rule holds to

  // With a tolerance:
  int calm_steps = 0;  ///< steps in a row at which a lower order would have done
  int patience = 8;    ///< how many of those it takes to lower the order
  int lowered = 0;     ///< 1 if the last change was downward
};

/// The indicator of the present state, truncated or padded to an order.
using OrderIndicator = std::function<double(int)>;

/// The indicator above which the paper's rule raises the order.
[[nodiscard]] double raising_threshold(const OrderOptions& options, const OrderState& state);

/// The paper's order rule, which holds the indicator near its reference. It raises the order while
/// the indicator is high; else it lowers it while the indicator is low both before and after.
[[nodiscard]] OrderState adapt_order(const OrderOptions& options, OrderState state,
                                     const OrderIndicator& indicator);

/// Holds the indicator under the tolerance. A higher order in the result asks for the step to be
/// taken again at that order. The order falls only after a run of calm steps, and each time that a
/// fall has to be undone the next needs four times as many, so the order cannot flip to and fro.
[[nodiscard]] OrderState hold_tolerance(const OrderOptions& options, OrderState state,
                                        const OrderIndicator& indicator);

}  // namespace rarefy
