#pragma once

#include <cstddef>

#include "support/index.hpp"

/// Bounds on a deck. They lie far above real use, and keep a slip from costing time or memory.
namespace rarefy::limits {

constexpr std::size_t deck_bytes = std::size_t{1} << 20;
constexpr int nesting = 16;
constexpr std::size_t formula_length = 10000;
constexpr std::size_t definitions = 256;
constexpr std::size_t components = 256;
constexpr int axis_points = 1 << 20;
constexpr Index grid_points = Index{1} << 36;
constexpr int axis_elements = 1 << 14;
constexpr Index elements = Index{1} << 22;
constexpr std::size_t solids = 1024;
constexpr std::array<int, 3> order_on_elements{64, 32, 24};  ///< in 1D, 2D and 3D
constexpr int directions = 512;
constexpr std::size_t mesh_parameters = 256;
constexpr std::size_t probes = 256;
constexpr int probe_points = 10000;
constexpr int outputs = 100000;

}  // namespace rarefy::limits
