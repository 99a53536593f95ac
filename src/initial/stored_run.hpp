#pragma once

#include <functional>
#include <vector>

#include "deck/component_formulas.hpp"
#include "deck/settings.hpp"
#include "io/snapshot.hpp"
#include "velocity/gaussian.hpp"

namespace rarefy {

/// A snapshot or checkpoint as the start of a run on any grid of its domain. Failures throw a
/// std::runtime_error that says what to mend.
class StoredRun {
 public:
  /// The file itself, or the newest checkpoint of a run's folder.
  static Path file_of(const Path& path);
  /// Whether Rarefy wrote this file, on another grid of the deck's domain or of a mixture. Other
  /// files can be read as plain data, which allows for users' edits.
  static bool needs_interpolation(const Path& file, const Settings& settings);

  StoredRun(const Path& file, const Settings& settings);

  [[nodiscard]] const SnapshotHeader& header() const { return header_; }

  // Each calls visit(point, ...) for a range of points. Temperatures are in the deck's units.
  void maxwellians(bool with_species, Index first_point, Index count,
                   const std::function<void(Index, const MixedGaussian&)>& visit) const;
  void coefficients(int part, Index first_point, Index count,
                    const std::function<void(Index, const double*)>& visit) const;

 private:
  const Grid& grid_;
  Composition composition_;  // the deck's
  Hdf5File file_;
  SnapshotHeader header_;
  Grid stored_;
};

}  // namespace rarefy
