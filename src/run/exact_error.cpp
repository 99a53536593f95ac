#include "run/exact_error.hpp"

#include "deck/problem.hpp"
#include "numerics/integrate.hpp"
#include "velocity/bkw.hpp"
#include "velocity/distance.hpp"

namespace rarefy {

bool has_exact_solution(const Settings& settings) {
  const std::optional<Gas> gas = settings.gas.first().scattering();
  return settings.initial.size() == 1 && settings.initial[0].kind == ComponentKind::bkw && gas &&
         gas->gamma() == 0 && !settings.gas.is_molecular() && !settings.has_elements() &&
         !acceleration_of(settings);
}

double exact_error(const Settings& settings, const Problem& problem, const State& state,
                   const double* c) {
  const double tau =
      integrate([&](double time) { return 1 / problem.knudsen(time); }, 0, state.time);
  const Bkw exact = Bkw::after(tau, settings.gas.first().scattering().value().angular_moment(2));
  const Distance distance({state.order.order, state.frame}, {2, exact.own_frame()});
  return std::sqrt(distance.squared(c, exact.coefficients(exact.own_frame(), 2).data()));
}

}  // namespace rarefy
