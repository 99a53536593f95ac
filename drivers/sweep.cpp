#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <filesystem>

#include "process.hpp"

namespace rarefy {

// rarefy-plot is a link into the tree that has the Python package.
void sweep_command(std::span<char* const> arguments) {
  namespace fs = std::filesystem;
  const fs::path self = fs::read_symlink("/proc/self/exe");
  const fs::path launch =
      fs::weakly_canonical(self.parent_path() / "rarefy-plot").parent_path() / "../python/launch";
  std::string program = launch.string();
  std::string module = "rarefy.sweeps";
  std::vector<char*> command{program.data(), module.data()};
  command.insert(command.end(), arguments.begin(), arguments.end());
  command.push_back(nullptr);
  setenv("RAREFY", self.c_str(), 1);
  execv(program.c_str(), command.data());
  throw RunError(
      fmt::format("a sweep needs the Python package, and {} cannot be started: {}. "
                  "Install Rarefy whole",
                  program, std::strerror(errno)));
}

}  // namespace rarefy
