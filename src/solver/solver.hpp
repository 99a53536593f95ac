#pragma once

#include <functional>
#include <string>

#include "rarefy/error.hpp"
#include "rarefy/surface.hpp"
#include "solver/problem.hpp"
#include "solver/state.hpp"
#include "velocity/moments.hpp"

namespace rarefy {

/// What is known of the present state as a whole. It is the same on every rank.
struct Measures {
  Invariants invariants{};  ///< integrals over the domain
  double indicator = 0;
  double spatial_tail = 0;  ///< the share of the finest scales in the variation in space
  double order_error = 0;   ///< what truncation in velocity has done to the fields, by estimate
  int collision_order = 0;  ///< on elements
  int directions = 0;       ///< in a turn, on a mesh
};

/// What the gas gives a unit of area in unit time, at one point of a surface.
struct SurfacePoint {
  double surface;  ///< its place among the loads
  Vector3 position;
  Vector3 normal;  ///< into the gas
  double area;
  double mass;
  Vector3 force;
  double energy;
  double heat;         ///< the energy in the surface's own frame
  double temperature;  ///< in the deck's unit
  double internal_energy;
  EachSpecies<double> component_mass{};
};

/// Whether a steady state meets options that may have changed since it was found.
inline bool is_solved(const SteadyOptions& steady, const OrderOptions& order, const State& state) {
  const bool accurate =
      !order.tolerance || state.order.order >= order.max ||
      (state.bounded.order_change >= 0 && state.bounded.order_change <= *order.tolerance);
  return state.bounded.settled != 0 && state.bounded.residual <= steady.tolerance && accurate &&
         state.bounded.order_error.obstacle != OrderError::Obstacle::memory;
}

struct Notice {
  std::string text;
  bool is_warning = false;
};

/// A solver gave up, with a state that is sound and worth keeping.
class Unfinished : public RunError {
 public:
  using RunError::RunError;
};

/// A solver as a run sees it. It knows nothing of files. Every rank holds the same State, and takes
/// the same decisions.
class Solver {
 public:
  Solver() = default;
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  virtual ~Solver() = default;

  /// Takes steps, and asks `go_on` after each, until that says no or the problem is finished. No
  /// step passes the time `limit`. Throws a RunError on all ranks if it cannot go on. Collective.
  virtual void march(const std::function<bool()>& go_on, double limit) = 0;

  [[nodiscard]] virtual bool finished() const = 0;
  [[nodiscard]] virtual const State& state() const = 0;
  /// The coefficients at this rank's points.
  [[nodiscard]] virtual const Field& field() = 0;
  [[nodiscard]] virtual Measures measures() const = 0;

  /// The name of the method of the latest step or, before any, of the next; then why it was chosen.
  [[nodiscard]] virtual std::string scheme() const = 0;
  /// The name alone, of the method of most steps.
  [[nodiscard]] virtual std::string usual_scheme() const = 0;

  /// One for each name among the surfaces.
  [[nodiscard]] virtual std::vector<SurfaceReport> loads() const { return {}; }
  /// This rank's.
  [[nodiscard]] virtual std::vector<SurfacePoint> surface_points() const { return {}; }
  [[nodiscard]] virtual std::vector<StoredArray> arrays() const { return {}; }

  /// What has happened since the last call that the user should hear of.
  [[nodiscard]] virtual std::vector<Notice> take_notices() { return {}; }

  [[nodiscard]] Timings& seconds() { return seconds_; }

  /// A step that may take long asks this on its way. On a yes it is dropped, and `march` returns.
  /// It is called by all ranks together.
  void set_interruption(std::function<bool()> interrupted) {
    interrupted_ = std::move(interrupted);
  }

 protected:
  std::function<bool()> interrupted_;
  Timings seconds_;
};

}  // namespace rarefy
