#pragma once

#include "bounded/iteration.hpp"
#include "bounded/observation.hpp"

namespace rarefy {

/// The flux of mass, momentum and energy out of the gas at a site, in the last sweep.
Invariants outflow_at(const Discretisation& space, Index site);
Invariants outflow_at(const Discretisation& space, Index site, int species);

/// Reads the results off an iteration: its latest iterate, and the fluxes of its latest sweep.
class Readings {
 public:
  /// `geometry` must outlive it.
  Readings(const Geometry& geometry, double gas_constant);

  /// This rank's.
  [[nodiscard]] std::vector<SurfacePoint> surface_points(const Iteration& iteration) const;
  /// One for each name among the surfaces. Collective.
  [[nodiscard]] std::vector<SurfaceReport> loads(const Iteration& iteration) const;

  [[nodiscard]] Observation observe(const Iteration& iteration) const;
  /// How far some other results are from those of an iteration. Collective.
  [[nodiscard]] OrderError compare(const Iteration& iteration, const Observation& other,
                                   const Negligible& negligible) const;

 private:
  const Geometry& geometry_;
  double gas_constant_;
  std::vector<std::string> names_;
  std::vector<int> load_of_surface_;
  std::vector<Sites::Kind> kinds_;
};

}  // namespace rarefy
