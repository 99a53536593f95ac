#include "numerics/integrate.hpp"

#include <boost/math/quadrature/tanh_sinh.hpp>

namespace rarefy {

double integrate(const std::function<double(double)>& integrand, double from, double to) {
  if (from == to) return 0;
  thread_local boost::math::quadrature::tanh_sinh<double> rule;
  const auto on_unit_interval = [&](double x) { return integrand(from + (to - from) * x); };
  return (to - from) * rule.integrate(on_unit_interval, 0.0, 1.0, 1e-13);
}

}  // namespace rarefy
