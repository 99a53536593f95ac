#include "run/start.hpp"

#include "initial/initial_data.hpp"

namespace rarefy {

Solution initial_solution(Settings& settings, const Domain& domain, const MemoryBudget& memory) {
  memory.require(settings.order.tolerance ? settings.order.min : settings.velocity.order);
  const InitialData data(settings, domain);
  data.resolve(settings);
  memory.require(settings.velocity.order);
  return data.expand(settings);
}

}  // namespace rarefy
