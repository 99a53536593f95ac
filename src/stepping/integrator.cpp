#include "stepping/integrator.hpp"

namespace rarefy {

Field& Integrator::result_for(Scheme scheme) {
  work_.resize(work_fields(scheme));
  for (Field& field : work_) {
    if (field.order() != state_.order())
      field = Field(state_.points(), state_.order(), state_.composition());
  }
  return work_[0];
}

bool Integrator::step(Scheme scheme, double time, double size) {
  static_cast<void>(result_for(scheme));
  if (!take_step(scheme, equation_, time, size, state_, work_)) return false;
  accept();
  return true;
}

}  // namespace rarefy
