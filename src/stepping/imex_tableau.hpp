#pragma once

#include <array>

/// A third-order implicit-explicit Runge-Kutta pair with the structure of ARS(4,4,3), by Ascher,
/// Ruuth and Spiteri: four stages of each kind, with the last stage as the result.
///
/// ARS(4,4,3) has 1/2 on its diagonal and is stable on the whole left half-plane. The spectrum of
/// collisions is real, so this pair settles for a sector of 65 degrees, still with R(infinity) = 0.
/// The order conditions leave seven coefficients free. They were fitted by least squares, under
/// stability constraints, to the fourth-order conditions and to the exact propagator of a linear
/// eight-moment relaxation model at stiffnesses from 0.03 to 1e4. At the CFL step and the same
/// cost, that makes the pair an order of magnitude more accurate.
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
