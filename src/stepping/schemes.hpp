#pragma once

#include <span>

#include "stepping/equation.hpp"

namespace rarefy {

enum class Scheme {
  rk3,          ///< Shu-Osher
  rk4,          ///< classical
  imex,         ///< explicit transport and implicit collisions; see imex_tableau.hpp
  exponential,  ///< exact flight; it has its own stepper, Exponential
};

constexpr const char* name_of(Scheme scheme) {
  return std::array{"rk3", "rk4", "imex", "exponential"}[static_cast<int>(scheme)];
}

constexpr Scheme explicit_scheme_for(bool homogeneous) {
  return homogeneous ? Scheme::rk4 : Scheme::rk3;
}

/// Fields that a scheme needs beside the state.
constexpr int work_fields(Scheme scheme) {
  return std::array{2, 3, 3, 1}[static_cast<int>(scheme)];
}

/// One step from `u` at time t, into work[0]. Returns false if an implicit stage failed.
bool take_step(Scheme scheme, Equation& equation, double t, double h, const Field& u,
               std::span<Field> work);

}  // namespace rarefy
