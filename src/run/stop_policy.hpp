#pragma once

#include "deck/settings.hpp"
#include "parallel/communicator.hpp"
#include "rarefy/run.hpp"
#include "support/stopwatch.hpp"

namespace rarefy {

/// Decides between steps when to stop, to write a checkpoint and to flush the history. Clocks and
/// signals differ between ranks, so they vote, and one rank's wish binds all.
class StopPolicy {
 public:
  /// `clock` started with the call that `options` belong to.
  StopPolicy(const RunOptions& options, const CheckpointSettings& checkpoints,
             const Communicator& ranks, const Stopwatch& clock, double checkpoint_bytes);

  struct Decision {
    const char* stop = nullptr;  ///< the reason, if the run is to stop
    bool checkpoint = false;
    bool flush = false;
  };

  /// Call before each step, with the run's number of steps so far. Collective.
  Decision decide(std::int64_t step);

  /// Call between the stages of a step: the reason to drop it and stop, or null. Collective.
  const char* reason_to_interrupt();

  void note_checkpoint(double seconds);

 private:
  const RunOptions& options_;
  CheckpointSettings checkpoints_;
  const Communicator& ranks_;
  const Stopwatch& clock_;
  std::int64_t steps_taken_ = -1;
  bool signalled_ = false;
  double last_decision_ = 0;
  double last_stage_ = 0;
  double last_checkpoint_;
  double last_flush_;
  double step_seconds_ = 0;  // of the slowest recent step, with any snapshot
  double checkpoint_seconds_;
};

}  // namespace rarefy
