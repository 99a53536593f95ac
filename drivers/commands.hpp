#pragma once

#include <span>
#include <string>
#include <vector>

#include "rarefy/run.hpp"

namespace rarefy {

enum ExitCode { success = 0, run_failed = 1, bad_input = 2, stopped_early = 75 };

struct DeckArguments {
  std::string file;
  std::vector<std::string> overrides;
};

// One for each subcommand. An InputError that escapes means bad_input, and anything else
// run_failed.
enum class Job { run, converge };
ExitCode run_command(Job job, const DeckArguments& deck, RunOptions options,
                     const std::vector<std::string>& walltimes);
ExitCode check_command(const DeckArguments& deck, int ranks);
ExitCode compare_command(const std::string& folder, const std::string& reference_folder);
ExitCode example_command(const std::string& name);
ExitCode keys_command();
ExitCode convert_command(const std::vector<std::string>& texts, const std::string& unit);
/// Hands the process over to the Python package.
[[noreturn]] void sweep_command(std::span<char* const> arguments);

std::string version_text();

}  // namespace rarefy
