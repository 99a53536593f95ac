#include "process.hpp"

#include <cstdio>
#include <cstdlib>
#include <new>
#include <sstream>

namespace rarefy {

std::optional<int> launcher_rank() {
  for (const char* const name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"}) {
    if (const char* const rank = std::getenv(name))
      return static_cast<int>(std::strtol(rank, nullptr, 10));
  }
  return std::nullopt;
}

void print(const std::string& text) {
  if (std::fputs(text.c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
    throw RunError("cannot write to standard output");
  }
}

void report(const std::exception& error) {
  const bool out_of_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
  std::istringstream lines(out_of_memory
                               ? "out of memory; use more nodes, fewer points or a lower order"
                               : error.what());
  for (std::string line; std::getline(lines, line);)
    std::fprintf(stderr, "error: %s\n", line.c_str());
}

ExitCode exit_code_of(const std::exception& error) {
  return dynamic_cast<const InputError*>(&error) != nullptr ? bad_input : run_failed;
}

}  // namespace rarefy
