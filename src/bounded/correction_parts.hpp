#pragma once

#include "bounded/discretisation.hpp"
#include "bounded/shared_unknowns.hpp"

namespace rarefy {

/// The way between the parts of an iterate and the unknowns of the Correction, which are those of
/// CoupledLowOrder if there is more than one part.
class CorrectionParts {
 public:
  /// What the equations were made at. It does not depend on the order.
  struct Frozen {
    Frozen(const Discretisation& space, bool local_frames);

    std::vector<std::vector<Closure::LocalFrame>> frames;  ///< of each species
    // As [point][species]:
    std::vector<double> densities;
    std::vector<double> internal_temperatures;
  };
  /// Both must outlive it.
  CorrectionParts(const Discretisation& space, Frozen& frozen);

  /// At a point, from an iterate and its `gas`: the point's own, or else that of its element.
  void freeze(const double* x, Index element, int point, const Discretisation::Mixed& gas,
              bool is_own);
  /// For the local terms of all unknowns. Adds to `balances`.
  [[nodiscard]] std::unique_ptr<LowOrder> equations(
      std::vector<double> local, std::vector<SharedUnknowns::Balance>& balances) const;

  // The changes of the unknowns from one iterate to the next:
  void change_at_point(const double* x, const double* next, Index place, double* change) const;
  void change_at_site(const double* x, const double* next, Index site, double* change) const;
  /// As Transport::lift_change, for all unknowns, between two whole iterates. Collective.
  void lift_change(const LowOrder& equations, const double* x, const double* next,
                   double* right) const;
  /// An element's rows of each part, from all its unknowns.
  void prolong(Index element, const double* low, double* rows) const;

 private:
  struct Part {
    int species;
    int first;     // among the unknowns
    int count;     // of them
    double scale;  // sqrt(d / 2), or 0 for an f
    Closure closure;
  };

  [[nodiscard]] double temperature(Index place, int s) const {
    return frozen_.internal_temperatures[place * space_.count() + s];
  }
  [[nodiscard]] Index place_of(Index site) const {
    return space_.geometry.site_elements[site] * space_.points + space_.points / 2;
  }
  void subtract_carried(Index place, double* change) const;
  void add_balances(Index site, const std::vector<LowOrder::Terms>& terms,
                    std::vector<SharedUnknowns::Balance>& balances) const;

  const Discretisation& space_;
  Frozen& frozen_;
  std::vector<Part> parts_;
};

}  // namespace rarefy
