#pragma once

#include <vector>

#include "grid/domain.hpp"
#include "initial/sources.hpp"
#include "solver/state.hpp"

namespace rarefy {

/// The deck's initial distribution at this rank's points, before it is expanded in any basis.
/// Every function is collective.
class InitialData {
 public:
  /// If `sample` is given, `domain` is a line of that many points, standing for the deck's grid.
  InitialData(const Settings& settings, const Domain& domain,
              const std::optional<GridSample>& sample = std::nullopt);

  /// Settles the centre, order, scale and scale limits that the deck leaves open, and writes them
  /// into `settings`, with any warnings about the data.
  void resolve(Settings& settings) const;

  /// The solution at time 0, for resolved settings.
  [[nodiscard]] Solution expand(const Settings& settings) const;

  [[nodiscard]] Field field(const Frame& frame, int order) const;
  /// Visits a species in each component, at each of this rank's points where it has a density, and
  /// what it tends to with internal energy. Not collective.
  void for_each_gaussian(int species,
                         const std::function<void(const Gaussian<double>&)>& visit) const;
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  /// Of each species.
  [[nodiscard]] const std::vector<double>& largest_densities() const { return largest_densities_; }

 private:
  /// The sums of c_k^2 over the grid, below and within the indicator's degrees, for each species.
  [[nodiscard]] std::vector<double> head_and_tail(const Frame& frame, int order) const;
  /// On the mesh of scales through `unit`.
  [[nodiscard]] double best_scale(ScaleOptions options, const Vector3& center, int order,
                                  double unit) const;
  void survey(const Settings& settings, const PointSelection& points);
  void resolve_scale_limits(Settings& settings, const Vector3& center) const;
  [[nodiscard]] double indicator(const Frame& frame, int order) const;
  [[nodiscard]] int lowest_order_within_tolerance(const OrderOptions& options,
                                                  const std::function<Frame(int)>& frame_at) const;
  /// Calls use(first point, points, block of coefficients) on several threads, for a part of a
  /// Field.
  void for_each_expansion(const Frame& common, int order, int part,
                          const std::function<void(Index, int, const Pack*)>& use) const;

  const Domain& domain_;
  Composition composition_;
  std::vector<std::vector<Gaussian<Pack>>> gaussians_;    // [component][species], then [block]
  std::vector<std::vector<Pack>> internal_temperatures_;  // likewise, if there are any
  std::vector<StoredDistribution> distributions_;         // these stand for their Gaussians
  int bkw_components_ = 0;
  Vector3 mean_velocity_{};
  std::vector<double> largest_densities_;
  double highest_temperature_ = 0;
  double mean_temperature_ = 0;  // of all the gas mixed
  std::vector<std::string> warnings_;
};

}  // namespace rarefy
