#include "run/stop_policy.hpp"

#include <algorithm>
#include <utility>

namespace rarefy {
namespace {

constexpr double assumed_bytes_per_second = 200e6;  // until a checkpoint has been timed
constexpr double safety = 2;  // a step grows dearer with the order, and a disk is shared
constexpr double exit_seconds = 0.5;
constexpr double flush_seconds = 0.5;

}  // namespace

StopPolicy::StopPolicy(const RunOptions& options, const CheckpointSettings& checkpoints,
                       const Communicator& ranks, const Stopwatch& clock, double checkpoint_bytes)
    : options_(options),
      checkpoints_(checkpoints),
      ranks_(ranks),
      clock_(clock),
      last_checkpoint_(clock.seconds()),
      last_flush_(last_checkpoint_),
      checkpoint_seconds_(checkpoint_bytes / assumed_bytes_per_second) {}

// Neither a signal nor the wall time stops a run before its first step, so a requeued job always
// gets further.
StopPolicy::Decision StopPolicy::decide(std::int64_t step) {
  const double now = clock_.seconds();
  const bool stepped = ++steps_taken_ > 0;
  if (stepped) step_seconds_ = std::max(now - last_decision_, 0.99 * step_seconds_);
  last_decision_ = last_stage_ = now;
  const double needed = safety * (step_seconds_ + checkpoint_seconds_) + exit_seconds;

  enum Wish { signal, walltime, checkpoint, flush, wishes };
  std::array<double, wishes> votes{};
  signalled_ = signalled_ || (options_.stop_requested && options_.stop_requested());
  votes[signal] = stepped && signalled_ ? 1 : 0;
  votes[walltime] = stepped && options_.walltime && now + needed > *options_.walltime ? 1 : 0;
  votes[checkpoint] = now - last_checkpoint_ >= 60 * checkpoints_.minutes ? 1 : 0;
  votes[flush] = now - last_flush_ >= flush_seconds ? 1 : 0;
  ranks_.max(votes);

  Decision decision;
  if (options_.max_steps && steps_taken_ >= *options_.max_steps) decision.stop = "step limit";
  if (votes[walltime] > 0) decision.stop = "wall time";
  if (votes[signal] > 0) decision.stop = "signal";
  decision.checkpoint =
      stepped && (votes[checkpoint] > 0 || (checkpoints_.steps && step % *checkpoints_.steps == 0));
  decision.flush = votes[flush] > 0;
  if (decision.flush) last_flush_ = now;
  return decision;
}

// A step with error control may be tried several times, so its length cannot be foreseen.
const char* StopPolicy::reason_to_interrupt() {
  const double now = clock_.seconds();
  const double needed =
      safety * (now - std::exchange(last_stage_, now) + checkpoint_seconds_) + exit_seconds;
  signalled_ = signalled_ || (options_.stop_requested && options_.stop_requested());
  if (steps_taken_ < 1) return nullptr;
  const bool late = options_.walltime && now + needed > *options_.walltime;
  const double vote = ranks_.max(signalled_ ? 2 : (late ? 1 : 0));
  return vote == 0 ? nullptr : (vote == 2 ? "signal" : "wall time");
}

void StopPolicy::note_checkpoint(double seconds) {
  checkpoint_seconds_ = seconds;
  last_checkpoint_ = clock_.seconds();
}

}  // namespace rarefy
