#pragma once

#include <memory>
#include <string>

#include "stepping/schemes.hpp"

namespace rarefy {

/// Advances a field with PETSc TS, through a TS type of our own that runs the fused schemes: those
/// hold 2 or 3 work vectors and are threaded, where TSRK holds 6 and is not.
///
/// Its vectors are local to the rank, so PETSc's 32-bit indices limit a slab and not the grid.
/// If the program has not initialised PETSc, it is initialised for as long as an Integrator lives.
class Integrator {
 public:
  /// MPI must be initialised. `state` may be given another order between steps.
  Integrator(Equation& equation, Field& state);
  ~Integrator();

  /// Returns false, with the state unchanged, if an implicit stage did not converge. Collective.
  [[nodiscard]] bool step(Scheme scheme, double time, double size);

  /// Restores the state from before the last step.
  void roll_back();

  /// Frees the work fields until the next step.
  void release_work();

  /// The most entries that one rank's field may have.
  static Index largest_field();
  static std::string petsc_version();

 private:
  struct Stepper;
  std::unique_ptr<Stepper> stepper_;
};

}  // namespace rarefy
