#pragma once

#include <array>

/// The explicit pair of orders 5 and 4 of Cash and Karp (1990). Its nodes all differ, so its
/// estimate sees the quadrature error of an oscillating slope too.
namespace rarefy::cash_karp {

constexpr int stages = 6;
using Weights = std::array<double, stages>;

constexpr Weights times{0, 1.0 / 5, 3.0 / 10, 3.0 / 5, 1, 7.0 / 8};

/// Row i gives the value that follows slope i; the last is the result.
constexpr std::array<Weights, stages> next{{
    {1.0 / 5},
    {3.0 / 40, 9.0 / 40},
    {3.0 / 10, -9.0 / 10, 6.0 / 5},
    {-11.0 / 54, 5.0 / 2, -70.0 / 27, 35.0 / 27},
    {1631.0 / 55296, 175.0 / 512, 575.0 / 13824, 44275.0 / 110592, 253.0 / 4096},
    {37.0 / 378, 0, 250.0 / 621, 125.0 / 594, 0, 512.0 / 1771},
}};

constexpr Weights fourth_order{2825.0 / 27648, 0,      18575.0 / 48384, 13525.0 / 55296,
                               277.0 / 14336,  1.0 / 4};

/// The step times the fastest decay, a little short of where it turns unstable.
constexpr double real_reach = 3.3;

}  // namespace rarefy::cash_karp
