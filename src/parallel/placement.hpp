#pragma once

#include "parallel/communicator.hpp"

namespace rarefy {

/// What this rank has of its node.
struct Placement {
  int node_ranks = 1;  ///< ranks on the node
  double cores = 1;    ///< its share of the cores that it may run on
};

/// Collective.
Placement find_placement(const Communicator& ranks);

/// The bytes that `node_ranks` processes like this one can still use between them, within the
/// node's free memory, the job's control group and each process's address-space limit.
double available_memory(int node_ranks = 1);

}  // namespace rarefy
