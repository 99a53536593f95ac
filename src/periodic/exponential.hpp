#pragma once

#include "fourier/spectrum.hpp"
#include "periodic/boltzmann.hpp"

namespace rarefy {

/// Lawson's method: with E(t) the exact free flight, w = E(-t) c obeys
/// dw/dt = E(-t) S(t, E(t) w), where S is the collisions and the force, and a Runge-Kutta pair
/// steps that. The slopes are kept in the modes of the flight, so the state crosses the ranks twice
/// a stage. Every function is collective.
class Exponential {
 public:
  /// All are kept by reference.
  Exponential(const Domain& domain, int order, const Composition& composition, Boltzmann& equation,
              const Frame& frame, Timings& seconds);

  /// What the busiest rank holds beside the state and one work field.
  static double bytes(const Grid& grid, int ranks, int order, int parts, bool has_sources);

  /// Root mean squares over the grid, with each species in a unit of its own size.
  struct Estimate {
    double error;
    double disturbance;  ///< the variation in space, and the change that the first slope would make
    double size;         ///< of the state
  };
  /// One step from `c` into `next`. `interrupted` is asked between stages; if it says so, there is
  /// no result.
  std::optional<Estimate> step(double time, double size, const Field& c, Field& next,
                               const std::function<bool()>& interrupted);

  /// next = E(time) c
  void fly(double time, const Field& c, Field& next);

 private:
  /// Spectrum::pass, with each part of the field as a block of its own.
  void pass(const Field& in, Field& work, bool back, const Spectrum::Visit& visit);
  void absorb_slope(int stage, double size, Index block, const Waves& waves);
  /// Leaves E(time) modes - start in the waves' rows.
  void emit_change(Index block, Pack* modes, const Pack* start, double time,
                   const Waves& waves) const;
  [[nodiscard]] Frame frame_of(Index block) const {
    return composition_.frame_of(composition_.species_of(static_cast<int>(block % parts_)), frame_);
  }
  void add_state(const Field& c, Field& change) const;

  Boltzmann& equation_;
  const Composition& composition_;
  const Frame& frame_;
  Timings& seconds_;
  double normalisation_;
  int parts_;
  Spectrum spectrum_;
  FlightModes flight_;
  Buffer kept_;  // for each block: the start, and the slopes that are still needed
  Buffer squares_;
};

}  // namespace rarefy
