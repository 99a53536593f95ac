#include "rarefy/run.hpp"

#include "run/run.hpp"

namespace rarefy {

Outcome run(const Deck& deck, const RunOptions& options, MPI_Comm communicator) {
  return run_problem(*settings_of(deck).input, options, Communicator(communicator));
}

}  // namespace rarefy
