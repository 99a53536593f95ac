#pragma once

#include <optional>
#include <string>
#include <vector>

#include "collision/molecule.hpp"
#include "io/checkpoint.hpp"
#include "rarefy/surface.hpp"

namespace rarefy {

/// At unit density and temperature, and the Knudsen number of the start. In SI they are at the
/// reference temperature, and the mean free path is that of FlowNumbers. A mixture's are at its
/// mean composition, with as many particles as that density has of the first species.
struct GasProperties {
  double viscosity;
  double heat_conductivity;
  double prandtl;
  double mean_free_path;
  double internal_degrees = 0;
  // Of one gas with those:
  double bulk_viscosity = 0;
  double schmidt = 0;
};

/// Of an SI run's present state.
struct FlowNumbers {
  double mean_free_path;  ///< at the mean density and temperature
  double length;  ///< the shortest axis that has faces or, if none has, of all; 0 without axes
  double mach;    ///< the largest
};

/// A number such as the conductance, which follows from the loads.
struct Result {
  std::string name;
  double value = 0;
  std::optional<double> error{};  ///< absolute, from the loads' own
};

struct ProbeReading {
  std::string name;
  std::vector<std::pair<std::string, double>> values;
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
  int collision_order = 0;  ///< on elements
  int directions = 0;       ///< on a mesh
  Index elements = 0;       ///< of a mesh
  bool has_checkpoint = false;
  std::optional<Transfer> transfer;
  std::optional<GasProperties> gas;
  Composition composition;
  std::vector<double> amounts;  ///< the mean density of each species of a mixture
  std::optional<FlowNumbers> flow;
  std::optional<double> tolerance;
  std::optional<double> exact_error;
  std::optional<std::vector<SurfaceReport>> surfaces;  ///< on elements
  std::optional<double> gas_constant;                  ///< in SI
  std::vector<Result> results;
  std::vector<ProbeReading> probes;
  std::vector<std::string> warnings;
};

/// Of the molecules in a surface's `mass`, for the first species' gas constant.
struct Throughput {
  Throughput(const SurfaceReport& load, const Composition& composition, double gas_constant);
  double si;  ///< in Pa m^3/s, at the surface's temperature
  double sccm;
  [[nodiscard]] double mbar_litres() const { return 10 * si; }
};

void write_summary(const Path& path, const Summary& summary);

/// Only status, has_checkpoint, the surfaces, the results, the probes, and the steps and order of
/// the state. None if the file is absent or unreadable.
std::optional<Summary> read_summary(const Path& path);

}  // namespace rarefy
