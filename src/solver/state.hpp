#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>

#include "adapt/echo.hpp"
#include "adapt/order_rule.hpp"
#include "adapt/scale_rule.hpp"
#include "grid/field.hpp"
#include "solver/order_error.hpp"
#include "solver/timings.hpp"
#include "velocity/symmetry.hpp"

namespace rarefy {

/// A flow that is driven harder than this is far from linear; see BoundedState::disturbance.
constexpr double strong_disturbance = 0.5;

/// Changes to the collisions of a steady flow, which vanish as it is resolved.
struct Safeguards {
  /// Q of a Maxwellian that the series cuts short is not zero, and in very thick gas would outweigh
  /// the true stress and heat flux. If 1 it is subtracted, at twice the cost.
  int is_balanced = 0;
  /// A shock far thinner than an element would ring, with negative densities and no steady state.
  /// If 1 the gas in such an element collides less, which spreads the shock.
  int captures_shocks = 0;
};

/// What only the solver on a Fourier grid keeps.
struct PeriodicState {
  ScaleState scale;
  double stiffness = 0;  ///< see Step
  std::int64_t exponential_steps = 0;
  std::vector<Echo> echoes{Echo{}};  ///< of each species
};

/// What only the solvers on elements keep.
struct BoundedState {
  double density_unit = 1;
  /// Each species' own unit, as a share of that. One that is absent throughout has next to none.
  std::vector<double> density_shares{1.0};
  static constexpr double absent_share = 1e-30;
  double disturbance = 0;       ///< the size of what drives the flow, as a share of the gas itself
  std::int64_t iterations = 0;  ///< sweeps
  double residual = 1;
  double dilution = 1;       ///< how much thinner the gas is, on the way to a steady state
  double order_change = -1;  ///< of the fields, between the last two orders; negative if unknown
  int has_earlier = 0;       ///< 1 if the solution at the order before is kept
  int settled = 0;           ///< 1 once a steady solution needs no other order or frame
  std::int64_t earlier_iterations = 0;  ///< those at lower orders, in a climb
  int earlier_order = 0;                ///< the rung before, whose results are kept; 0 if none
  double drag = 0;                      ///< see Continuation
  Safeguards safeguards;
  int beam_directions = 0;  ///< in a turn, that the narrowest stream needs on a mesh
  OrderError order_error;   ///< in time, the worst so far, but with the latest loads
  // Of the run that measures it in time:
  int companion_order = 0;  ///< 0 if there is none
  double companion_time = 0;
  double companion_step = 0;
};

/// With the coefficients and the deck, everything that decides the future of a run.
struct State {
  double time = 0;
  std::int64_t step = 0;
  Frame frame;
  OrderState order;
  Symmetry symmetry;
  double step_size = 0;      ///< of the last step
  double proposed_step = 0;  ///< by a scheme that controls its error; 0 at the start
  std::int64_t implicit_steps = 0;
  PeriodicState periodic;
  BoundedState bounded;
};

/// Numbers that a solver keeps beside the coefficients, in the order of the grid's elements. Each
/// rank has a multiple of 8.
struct StoredArray {
  std::string name;
  std::span<const double> values;
};

struct Solution {
  State state;
  Field field;
  /// Reads this rank's part of a StoredArray, if the solution comes from a checkpoint. Collective.
  std::function<void(const std::string& name, std::span<double> values)> read_array{};
  /// Where a steady iteration starts instead. `field` still says what each pocket conserves.
  std::optional<Field> guess{};
};

}  // namespace rarefy
