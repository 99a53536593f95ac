#include "io/compare.hpp"

#include "process.hpp"

namespace rarefy {

ExitCode compare_command(const std::string& folder, const std::string& reference_folder) {
  print(comparison_table(compare_runs(folder, reference_folder)));
  return success;
}

}  // namespace rarefy
