#pragma once

#include <string>

#include "velocity/basis.hpp"

namespace rarefy {

/// What leaves f unchanged at every point and time, about the centre of the frame.
struct Symmetry {
  int mirrors = 0;  ///< bit d: f is even in the velocity component d
  int axis = -1;    ///< of any rotation, if there is one; the other two then have mirrors

  [[nodiscard]] bool is_even_in(int component) const { return (mirrors >> component & 1) != 0; }
  /// Such as "mirror z" or "axis x".
  [[nodiscard]] std::vector<std::string> names() const {
    if (axis >= 0) return {std::string("axis ") + "xyz"[axis]};
    std::vector<std::string> list;
    for (int component = 0; component < 3; ++component) {
      if (is_even_in(component)) list.push_back(std::string("mirror ") + "xyz"[component]);
    }
    return list;
  }
  /// Whether the mirrors let c_k be other than zero.
  [[nodiscard]] bool allows(const MultiIndex& k) const {
    return ((k[0] % 2 | k[1] % 2 << 1 | k[2] % 2 << 2) & mirrors) == 0;
  }
};

}  // namespace rarefy
