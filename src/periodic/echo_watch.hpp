#pragma once

#include "periodic/boltzmann.hpp"
#include "periodic/diagnostics.hpp"

namespace rarefy {

/// Feeds each species' Echo with what each step has left at the highest degree.
class EchoWatch {
 public:
  /// The present field after a free flight of this time, which is negative.
  using Flight = std::function<const Field&(double time)>;

  /// All are kept by reference.
  EchoWatch(Diagnostician& diagnostician, const Boltzmann& equation, const StepControl& control,
            State& state, Timings& seconds)
      : diagnostician_(diagnostician),
        equation_(equation),
        control_(control),
        state_(state),
        seconds_(seconds) {}

  /// After a step of size `elapsed`, or with 0 at the start. `flown` is null unless the step was
  /// exponential. Collective.
  void follow(const Field& field, double elapsed, const Flight& flown);

 private:
  void follow_species(int s, const Ripples& now, double elapsed, const Flight& flown);
  [[nodiscard]] Ripples ripples_of(const Field& field, int s);
  void feed(int s, const Ripples& ripples, double time, double elapsed, bool grew);

  std::vector<double> densities_;
  std::vector<double> scales_;
  Diagnostician& diagnostician_;
  const Boltzmann& equation_;
  const StepControl& control_;
  State& state_;
  Timings& seconds_;
};

}  // namespace rarefy
