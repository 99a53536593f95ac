#pragma once

#include <mpi.h>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>

#include "rarefy/deck.hpp"

namespace rarefy {

struct RunOptions {
  std::filesystem::path output;
  bool resume = false;
  bool overwrite = false;
  bool quiet = false;                     ///< warnings only
  std::optional<double> walltime;         ///< seconds from the call
  std::optional<std::int64_t> max_steps;  ///< of this call
  /// Asked on every rank between steps. True on any one of them stops the run, after at least
  /// one step.
  std::function<bool()> stop_requested;
};

enum class Outcome {
  finished,  ///< reached the end time
  stopped,   ///< ended early, with a checkpoint
};

/// What `rarefy run` does, output folder included, on the caller's communicator. Collective.
/// It installs no signal handlers.
Outcome run(const Deck& deck, const RunOptions& options, MPI_Comm communicator);

}  // namespace rarefy
