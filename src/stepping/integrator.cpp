#include "stepping/integrator.hpp"

namespace rarefy {

bool Integrator::step(Scheme scheme, double time, double size) {
  work_.resize(work_fields(scheme));
  for (Field& field : work_) {
    if (field.order() != state_.order()) field = Field(state_.points(), state_.order());
  }
  if (!take_step(scheme, equation_, time, size, state_, work_)) return false;
  std::swap(state_, work_[0]);
  return true;
}

}  // namespace rarefy
