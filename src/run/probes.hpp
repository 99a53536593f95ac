#pragma once

#include "deck/settings.hpp"
#include "grid/domain.hpp"
#include "grid/interpolation.hpp"
#include "io/stored_fields.hpp"
#include "io/summary.hpp"

namespace rarefy {

/// The fields at the deck's points and along its lines, by the solver's own basis.
class Probes {
 public:
  /// Both must outlive it.
  Probes(const Settings& settings, const Domain& domain);

  [[nodiscard]] std::string header() const;
  /// The rows of probes.csv for the points, and perhaps for the lines. Collective.
  [[nodiscard]] std::string read(const Field& field, const State& state, bool with_lines);
  /// At the points, as last read.
  [[nodiscard]] const std::vector<ProbeReading>& readings() const { return readings_; }

 private:
  void fill(const Field& field, Index point, const Frame& frame, double* row) const;
  [[nodiscard]] std::vector<double> values_at(const std::vector<Vector3>& positions,
                                              const Field& field, const Frame& frame) const;

  const Settings& settings_;
  const Domain& domain_;
  PointInterpolation interpolation_;
  std::vector<StoredField> fields_;
  std::vector<std::string> columns_;
  std::vector<ProbeReading> readings_;
};

}  // namespace rarefy
