#pragma once

#include <cstdint>

#include "adapt/echo.hpp"
#include "adapt/order_rule.hpp"
#include "adapt/scale_rule.hpp"
#include "grid/field.hpp"

namespace rarefy {

/// With the coefficients and the deck, everything that decides the future of a run.
struct State {
  double time = 0;
  std::int64_t step = 0;
  Frame frame;
  ScaleState scale;
  OrderState order;
  double step_size = 0;  ///< of the last step
  double stiffness = 0;  ///< see Step
  std::int64_t implicit_steps = 0;
  Echo echo;
};

struct Solution {
  State state;
  Field field;
};

/// Wall seconds by phase.
struct Timings {
  double setup = 0;
  double stepping = 0;  ///< the time loop less output; the next four are parts of it
  double collision = 0;
  double transport = 0;
  double adaptation = 0;
  double diagnostics = 0;
  double output = 0;

  /// Calls visit(name, seconds) for each phase.
  template <class Self, class Visit>
  static void for_each(Self& self, const Visit& visit) {
    visit("setup", self.setup);
    visit("stepping", self.stepping);
    visit("collision", self.collision);
    visit("transport", self.transport);
    visit("adaptation", self.adaptation);
    visit("diagnostics", self.diagnostics);
    visit("output", self.output);
  }
};

}  // namespace rarefy
