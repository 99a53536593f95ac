#pragma once

#include <functional>
#include <optional>

#include "deck/findings.hpp"
#include "velocity/gaussian.hpp"

namespace rarefy {

/// The grid points whose initial data is wanted: a range, or a sample.
struct PointSelection {
  Index first_point = 0;
  Index count = 0;
  std::optional<GridSample> sample;
};

/// Evaluates or reads one Gaussian component, and calls keep(index in the selection, Gaussian).
/// Bad values and files go to `findings`. With a sample, the rest of the grid is checked too,
/// unless it is given by formulas on more than `most_checked_points`.
void read_component(const Settings& settings, std::size_t component, const PointSelection& points,
                    Findings& findings,
                    const std::function<void(Index, const Gaussian<double>&)>& keep);

constexpr Index most_checked_points = Index{1} << 24;

}  // namespace rarefy
