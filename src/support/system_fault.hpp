#pragma once

#include <chrono>
#include <thread>

#include "rarefy/error.hpp"

namespace rarefy {

/// The system failed, as with a stale file handle or too little memory. It says nothing about the
/// content of a file, and may pass.
class SystemFault : public RunError {
 public:
  using RunError::RunError;
};

/// The result of `work`, which is tried again over about three seconds while it throws a
/// SystemFault. Collective work must throw on all ranks, as Communicator::together makes it.
template <class Work>
auto patiently(const Work& work) {
  for (auto wait = std::chrono::milliseconds(50);; wait *= 2) {
    try {
      return work();
    } catch (const SystemFault&) {
      if (wait > std::chrono::seconds(2)) throw;
    }
    std::this_thread::sleep_for(wait);
  }
}

}  // namespace rarefy
