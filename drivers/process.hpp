#pragma once

#include <exception>
#include <optional>
#include <string>

#include "commands.hpp"

namespace rarefy {

/// The rank that mpirun or srun gave this process, known without starting MPI.
std::optional<int> launcher_rank();

/// Writes to standard output, and throws a RunError if it cannot.
void print(const std::string& text);

/// Writes an error's lines to standard error.
void report(const std::exception& error);

ExitCode exit_code_of(const std::exception& error);

}  // namespace rarefy
