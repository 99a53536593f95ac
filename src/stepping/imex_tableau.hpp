#pragma once

#include <array>

/// A third-order implicit-explicit Runge-Kutta pair with the structure of ARS(4,4,3) (Ascher, Ruuth
/// and Spiteri): four stages of each kind, none implicit at the start, and the last stage the
/// result.
///
/// ARS(4,4,3) has 1/2 on its diagonal and is stable on the whole left half-plane. The spectrum of
/// collisions is real, so this pair settles for a sector of 65 degrees, still with R(infinity) = 0.
/// Its free coefficients minimise the error of a linear Hermite relaxation model at all
/// stiffnesses, which makes it an order of magnitude more accurate at the CFL step, at the same
/// cost.
namespace rarefy::imex_tableau {

constexpr int stages = 5;
using Weights = std::array<std::array<double, stages>, stages>;

constexpr std::array<double, stages> times{0, 0.05737958423327144, 0.42183511148201136,
                                           0.7928830364609971, 1};

constexpr Weights transport{{{},
                             {0.05737958423327144},
                             {-1.1522, 1.5740351114820113},
                             {2.028483036460997, -2.2901, 1.0545},
                             {0.11771239070835707, 0.0786, 0.382, 0.421687609291643}}};

constexpr Weights collisions{
    {{},
     {0, 0.05737958423327144},
     {0, 0.24781481830502536, 0.1740202931769861},
     {0, 0.24794718712771535, 0.3532, 0.19173584933328167},
     {0, 0.19522361357242465, 0.44016026359620447, 0.2969, 0.06771612283137099}}};

}  // namespace rarefy::imex_tableau
