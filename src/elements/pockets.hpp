#pragma once

#include "elements/surface.hpp"

namespace rarefy {

/// The connected regions of gas, and what their surfaces leave undetermined.
struct Pockets {
  Pockets(const Grid& grid, const std::vector<Surface>& surfaces);

  struct Pocket {
    /// Whether no surface can change its mass, each component of its momentum, or its energy, other
    /// than by a given flux. A steady state must then be told the amount.
    std::array<bool, 5> keeps{true, true, true, true, true};
    Index middle = 0;  ///< its median element
    double volume = 0;

    [[nodiscard]] bool is_closed() const { return keeps[0]; }
  };
  std::vector<Pocket> list;
  std::vector<int> of_element;  ///< -1 in a solid
};

}  // namespace rarefy
