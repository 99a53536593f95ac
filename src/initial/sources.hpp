#pragma once

#include <functional>
#include <optional>

#include "deck/findings.hpp"
#include "grid/field.hpp"
#include "velocity/gaussian.hpp"

namespace rarefy {

/// The grid points whose initial data is wanted: a range, or a sample.
struct PointSelection {
  Index first_point = 0;
  Index count = 0;
  std::optional<GridSample> sample;
};

using KeepGaussian =
    std::function<void(std::size_t component, int species, Index, const MolecularGaussian&)>;

/// The coefficients of a component with `distribution`, at the selected points.
struct StoredDistribution {
  std::size_t component;
  Frame frame;
  Field field;
};

/// Evaluates or reads the Gaussian components, and calls keep(component, species, index in the
/// selection, Gaussian), with its own R T as its temperature. A stored distribution gives its
/// Maxwellian too. Bad values and files go to `findings`, and the warnings are returned. With a
/// sample, the rest of the grid is checked too, unless it is given by formulas and is too large for
/// that.
std::vector<std::string> read_components(const Settings& settings, const PointSelection& points,
                                         Findings& findings, const KeepGaussian& keep,
                                         std::vector<StoredDistribution>& distributions);

/// Reports the faults of the data files of a deck that has other errors too, and so will not get as
/// far as reading them.
void check_data_files(const Settings& settings, Findings& findings);

inline bool is_too_large_to_check(const Settings& settings) {
  return settings.grid.size() * std::max<Index>(8, std::ssize(settings.initial)) > Index{1} << 27;
}

}  // namespace rarefy
