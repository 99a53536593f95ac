#pragma once

#include <functional>

namespace rarefy {

/// The integral over (from, to), to round-off for a smooth integrand, which may be singular at the
/// ends (tanh-sinh quadrature).
double integrate(const std::function<double(double)>& integrand, double from, double to);

}  // namespace rarefy
