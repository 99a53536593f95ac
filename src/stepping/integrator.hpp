#pragma once

#include <vector>

#include "stepping/schemes.hpp"

namespace rarefy {

/// Advances a field by the fused schemes, and owns their work fields.
class Integrator {
 public:
  /// `state` may be given another order between steps.
  Integrator(Equation& equation, Field& state) : equation_(equation), state_(state) {}

  /// Returns false, with the state unchanged, if an implicit stage did not converge. Collective.
  [[nodiscard]] bool step(Scheme scheme, double time, double size);

  /// For a stepper of the caller's: the field for its result, and what makes that the state.
  [[nodiscard]] Field& result_for(Scheme scheme);
  void accept() { std::swap(state_, work_[0]); }

  /// Restores the state from before the last step.
  void roll_back() { std::swap(state_, work_[0]); }

  /// Frees the work fields until the next step.
  void release_work() { work_.clear(); }

 private:
  Equation& equation_;
  Field& state_;
  std::vector<Field> work_;
};

}  // namespace rarefy
