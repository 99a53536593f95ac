#pragma once

#include "bounded/conserved_totals.hpp"
#include "bounded/correction_parts.hpp"
#include "bounded/source.hpp"
#include "correction/low_order_solver.hpp"

namespace rarefy {

/// The low-order correction. In thick gas a sweep moves information by one mean free path; this
/// estimates the error that is left, from the same equations on the degrees up to 3:
///   (transport + shift - J) e = (J + nu) (c_new - c) + the inflow of the change in the faces,
/// with J the derivative of the source. It is zero at the solution, so it changes only the speed.
/// Every function is collective.
class Correction {
 public:
  /// What `linearise` makes. It does not depend on the order, so several corrections may share it.
  struct Factors;
  static std::shared_ptr<Factors> factors_for(const Discretisation& space,
                                              const CorrectionPlan& plan);

  Correction(const Discretisation& space, const Source& source, const ConservedTotals& totals,
             std::shared_ptr<Factors> factors);
  [[nodiscard]] const std::shared_ptr<Factors>& factors() const { return factors_; }

  /// Builds and factors the equations at an iterate. Returns false if that fails.
  [[nodiscard]] bool linearise(const double* x, double shift, double drag);
  [[nodiscard]] const CorrectionPlan& plan() const;
  [[nodiscard]] bool struggles() const;
  [[nodiscard]] double shift() const;
  [[nodiscard]] double drag() const;
  /// The largest relative change of an element's mean state since then.
  [[nodiscard]] double drift(const double* x, double least_density) const;

  /// Adds e to `next`, the sweep of `x`, with the conserved totals as `wanted`. It is cut short in
  /// an element that it would change by more than about the share `step_limit`, and fades out in
  /// thin gas below `least_density`. `shift` is that of the sweep. Returns false if the solve
  /// fails.
  [[nodiscard]] bool apply(const double* x, double* next, double shift,
                           const ConservedTotals::Amounts& wanted, double step_limit,
                           double least_density);

 private:
  using Vector = std::vector<double>;

  void linearise_element(const double* x, Index element, double* local);
  template <class Visit>
  void for_each_pin(const Visit& visit) const;
  [[nodiscard]] bool find_null_vectors();
  void add_null_vectors(Vector& error, ConservedTotals::Amounts lacking) const;
  [[nodiscard]] Vector right_side(const double* x, const double* next, double shift) const;

  [[nodiscard]] double trust_in(Index element, double least_density) const;

  const Discretisation& space_;
  const Geometry& geometry_;
  const Source& source_;
  const ConservedTotals& totals_;
  std::shared_ptr<Factors> factors_;
  CorrectionParts parts_;
  std::vector<double> roots_;  // of the mass, for each unknown
  int low_;
  Index unknowns_;  // of an element
};

}  // namespace rarefy
