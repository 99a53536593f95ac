#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/checkpoint.hpp"
#include "rarefy/surface.hpp"

namespace rarefy {

/// At unit density and temperature, and the Knudsen number of the start.
struct GasProperties {
  double viscosity;
  double heat_conductivity;
  double prandtl;
  double mean_free_path;
};

/// The contents of summary.json.
struct Summary {
  std::string status;  ///< running, finished, stopped or failed
  std::string reason;  ///< why it stopped or failed
  int ranks = 1;
  int threads = 1;
  std::string scheme;  ///< the scheme of every step, or of most
  State state;
  Record record;
  double indicator = 0;
  bool has_checkpoint = false;
  std::optional<GasProperties> gas;
  std::optional<double> tolerance;
  std::optional<double> exact_error;
  std::optional<std::vector<SurfaceLoad>> surfaces;  ///< on elements
  std::vector<std::string> warnings;
};

void write_summary(const Path& path, const Summary& summary);

/// Only status, state.step and has_checkpoint. None if the file is absent or unreadable.
std::optional<Summary> read_summary(const Path& path);

}  // namespace rarefy
