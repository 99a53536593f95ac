#pragma once

#include "initial/initial_data.hpp"
#include "initial/surface_survey.hpp"

namespace rarefy {

/// The start of a run on elements: its frame, and its initial data or first guess. Every function
/// is collective.
class ElementStart {
 public:
  /// As for InitialData. It settles the centre, scale and first order that `settings` leaves open.
  ElementStart(Settings& settings, const Domain& domain,
               const std::optional<GridSample>& sample = std::nullopt);

  /// Not for a sample.
  [[nodiscard]] Solution expand(const Settings& settings) const;

  /// Of each species, roughly.
  [[nodiscard]] const std::vector<double>& typical_densities() const { return typical_densities_; }
  /// See BoundedState.
  [[nodiscard]] double disturbance() const { return spread_; }

 private:
  /// In a pocket, from its surfaces.
  struct Guess {
    std::vector<double> densities;
    Vector3 velocity{};
    double temperature = 0;  ///< 0 if it is unknown
  };

  [[nodiscard]] Guess guess_in(int pocket) const;
  void find_typical_densities(const Settings& settings);
  void for_each_maxwellian(const Settings& settings, int s,
                           const std::function<void(const Gaussian<double>&)>& visit) const;
  [[nodiscard]] Field first_guess(const Settings& settings, const Frame& frame) const;
  void choose_units(const Settings& settings, Field& field, BoundedState& state) const;

  const Domain& domain_;
  Composition composition_;
  std::shared_ptr<const Region> region_;
  std::vector<SurfaceSurvey> surveys_;  // of each species
  std::vector<double> fed_densities_;   // typical of what the surfaces bring
  bool emits_ = false;
  std::optional<InitialData> data_;
  bool has_shocks_ = false;
  double spread_ = 0;
  std::vector<double> typical_densities_;
};

}  // namespace rarefy
