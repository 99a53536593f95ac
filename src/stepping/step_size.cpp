#include "stepping/step_size.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace rarefy {
namespace {

constexpr double explicit_stiffness = 2;
constexpr double layer_growth = 1.4;
constexpr double homogeneous_layer_growth = 1.1;

// An implicit step must replace this many explicit ones, which leaves a margin over its cost.
constexpr double implicit_cost = 6;

// How far each scheme's stability region reaches along the imaginary and the negative real axis.
constexpr std::array<double, 3> imaginary_reach{1.73, 2.82, 2.6};
constexpr std::array<double, 3> real_reach{2.51, 2.78, HUGE_VAL};

}  // namespace

std::string explain_scheme(const TimeOptions& options, Scheme scheme) {
  std::string name = name_of(scheme);
  if (scheme == Scheme::exponential && !options.must_be_exponential())
    return name + " (auto: its steps are longer by more than they are dearer)";
  if (options.scheme || scheme != Scheme::imex) return name;
  return name + (options.step ? " (auto: explicit steps of this size would be unstable)"
                              : " (auto: collisions are stiff, so implicit steps are cheaper)");
}

double RateModel::operator()(const Grid& grid, const Frame& frame) const {
  double rate = 4 * acceleration_ * frame.scale * speed_;
  for (int axis = 0; axis < grid.dimensions; ++axis)
    rate += (std::abs(frame.center[axis]) + speed_ / frame.scale) / grid.spacing(axis);
  return rate;
}

// The Knudsen number may dip within the step.
double StepControl::stiffness(double time, double size, const Rates& rates) const {
  if (rates.collision == 0) return 0;
  double smallest = knudsen_(time);
  for (const double part : {0.25, 0.5, 0.75, 1.0}) {
    smallest = std::min(smallest, knudsen_(time + part * size));
  }
  return size * rates.collision / smallest;
}

Step StepControl::next(double time, double target, double span, const Rates& rates,
                       double last_stiffness) const {
  const double left = target - time;
  const double longest =
      std::min(span, options_.step.value_or(options_.courant() / rates.transport));
  double size = std::min(longest, left);
  double reached = stiffness(time, size, rates);

  Scheme scheme = options_.scheme.value_or(explicit_scheme_for(homogeneous_));
  const double gentle = homogeneous_ ? std::min(options_.courant(), explicit_stiffness) : 1;
  if (!options_.scheme) {
    // Without a grid both schemes start alike, and the implicit steps have to grow to pay off.
    const double break_even = implicit_cost * explicit_stiffness * (homogeneous_ ? 20 : 1);
    const double threshold = options_.step ? real_reach[static_cast<int>(scheme)] : break_even;
    if (reached / size * longest > threshold) scheme = Scheme::imex;
  }

  double allowed = homogeneous_ ? gentle : explicit_stiffness;
  if (scheme == Scheme::imex) {
    const double growth = homogeneous_ ? homogeneous_layer_growth : layer_growth;
    allowed = last_stiffness == 0 ? gentle : std::max(gentle, growth * last_stiffness);
  } else if (options_.step) {
    allowed = HUGE_VAL;
  }
  while (reached > allowed * (1 + 1e-9)) {
    // Halve first where the Knudsen number falls later in the step, so as to come up to the fall.
    const bool falls = reached > 2 * size * rates.collision / knudsen_(time);
    size *= falls ? std::max(0.5, allowed / reached) : allowed / reached;
    reached = stiffness(time, size, rates);
  }

  if (!reaches(size, left)) return {scheme, size, time + size, reached};
  return {scheme, left, target, std::max(reached, last_stiffness)};
}

double StepControl::stability_limit(Scheme scheme, double time, const Rates& rates) const {
  const auto index = static_cast<int>(scheme);
  return std::min(imaginary_reach[index] / (std::numbers::pi * rates.transport),
                  real_reach[index] * knudsen_(time) / rates.collision);
}

}  // namespace rarefy
