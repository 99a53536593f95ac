#include <gtest/gtest.h>

#include <optional>

#include "parallel/mpi_session.hpp"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
using IgnoredLeaks = __lsan::ScopedDisabler;
#else
struct IgnoredLeaks {};
#endif

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  std::optional<rarefy::MpiSession> session;
  {
    [[maybe_unused]] const IgnoredLeaks open_mpi_keeps_its_memory;
    session.emplace(true);
  }
  const int status = RUN_ALL_TESTS();
  [[maybe_unused]] const IgnoredLeaks also_while_it_ends;
  session.reset();
  return status;
}
