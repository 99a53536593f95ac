#pragma once

#include <functional>
#include <optional>

#include "grid/grid.hpp"
#include "stepping/schemes.hpp"

namespace rarefy {

struct TimeOptions {
  double end = 0;
  std::optional<double> cfl;
  std::optional<double> step;
  std::optional<double> tolerance;  ///< for the schemes that choose their step by its error
  std::optional<Scheme> scheme;     ///< none: whichever is cheaper, step by step

  [[nodiscard]] double courant() const { return cfl.value_or(0.5); }
  [[nodiscard]] double allowed_error() const { return tolerance.value_or(1e-5); }
  // On a periodic grid:
  [[nodiscard]] bool must_be_exponential() const {
    return scheme ? *scheme == Scheme::exponential : tolerance.has_value();
  }
  [[nodiscard]] bool may_be_exponential(bool homogeneous) const {
    return must_be_exponential() || !(scheme || cfl || step || homogeneous);
  }
};

/// Its name, and why `auto` took it if that needs saying.
std::string explain_scheme(const TimeOptions& options, Scheme scheme);

/// The fastest rates in the equation at the start of a step.
struct Rates {
  double transport = 0;  ///< the sum over axes of v_max / dx, and the like for a force
  double collision = 0;  ///< nu rho_max beta^-gamma, still to be divided by the Knudsen number
};

/// The rate of transport at one order, for any frame.
class RateModel {
 public:
  explicit RateModel(int order, double acceleration = 0)
      : speed_(largest_speed(order)), acceleration_(acceleration) {}

  [[nodiscard]] double operator()(const Grid& grid, const Frame& frame) const;

 private:
  double speed_;
  double acceleration_;
};

struct Step {
  Scheme scheme;
  double size;
  double end_time;   ///< exactly the target, if the step lands on it
  double stiffness;  ///< size times the collision rate: what the next step grows from
};

/// Whether a step is to land on its target, which is `left` away, rather than leave a sliver.
inline bool reaches(double size, double left) { return size * (1 + 1e-6) >= left; }

/// Chooses the scheme and size of each step from the CFL number and the collision rate. It never
/// chooses the exponential scheme.
///
/// An explicit step keeps its stiffness under 2. An implicit step has no such limit, but its
/// stiffness starts at 1 and grows by a fixed factor at most, which resolves an initial layer, and
/// any layer that a sudden fall of the Knudsen number makes. Without a grid nothing else limits the
/// step, so for accuracy the stiffness starts at the CFL number and grows more slowly.
class StepControl {
 public:
  StepControl(const TimeOptions& options, bool homogeneous, std::function<double(double)> knudsen)
      : options_(options), homogeneous_(homogeneous), knudsen_(std::move(knudsen)) {
    if (options_.scheme == Scheme::exponential) options_.scheme.reset();
  }

  /// The step from `time` toward `target`, after one of `last_stiffness` (0 at the start).
  /// `span` is the whole distance between the outputs on either side.
  [[nodiscard]] Step next(double time, double target, double span, const Rates& rates,
                          double last_stiffness) const;

  /// The longest step at which `scheme` is sure to be stable.
  [[nodiscard]] double stability_limit(Scheme scheme, double time, const Rates& rates) const;

  /// The size of a step times the fastest collision rate within it.
  [[nodiscard]] double stiffness(double time, double size, const Rates& rates) const;

 private:
  TimeOptions options_;
  bool homogeneous_;
  std::function<double(double)> knudsen_;
};

}  // namespace rarefy
