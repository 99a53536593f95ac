#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/files.hpp"

namespace rarefy {

/// Mean squares over the first run's gas, for each macroscopic field that both runs have.
struct Comparison {
  struct Quantity {
    std::string field;
    std::string name;                     ///< with that of a species, if it is one's share
    std::vector<std::string> components;  ///< such as x, y and z
    std::vector<double> differences;
    std::vector<double> values;  ///< of the first run
  };
  double time;
  std::vector<Quantity> quantities;
  std::optional<double> distribution;  ///< of the difference in f, if both stored it
};

/// One for each time at which both runs have a snapshot. The reference is interpolated onto the
/// first run's points. Throws an InputError if the runs cannot be compared.
std::vector<Comparison> compare_runs(const Path& folder, const Path& reference_folder);

/// As CSV, of root mean squares.
std::string comparison_table(const std::vector<Comparison>& comparisons);

}  // namespace rarefy
