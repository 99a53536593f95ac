#pragma once

#include <array>
#include <cstddef>

namespace rarefy {

/// Counts and offsets that grow with the grid. 64 bits: a run may hold more than 2^31 unknowns.
using Index = std::ptrdiff_t;

using Vector3 = std::array<double, 3>;

constexpr Index divide_up(Index count, Index divisor) { return (count + divisor - 1) / divisor; }
constexpr Index round_up(Index count, Index unit) { return divide_up(count, unit) * unit; }

}  // namespace rarefy
