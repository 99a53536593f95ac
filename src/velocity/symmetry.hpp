#pragma once

#include <string>

#include "velocity/basis.hpp"

namespace rarefy {

/// What leaves f unchanged at every point and time, about the centre of the frame.
struct Symmetry {
  int mirrors = 0;  ///< bit d: f is even in the velocity component d

  [[nodiscard]] bool is_even_in(int axis) const { return (mirrors >> axis & 1) != 0; }
  /// Such as "mirror z".
  [[nodiscard]] std::vector<std::string> names() const {
    std::vector<std::string> list;
    for (int axis = 0; axis < 3; ++axis) {
      if (is_even_in(axis)) list.push_back(std::string("mirror ") + "xyz"[axis]);
    }
    return list;
  }
  /// Whether c_k can be other than zero.
  [[nodiscard]] bool allows(const MultiIndex& k) const {
    return ((k[0] % 2 | k[1] % 2 << 1 | k[2] % 2 << 2) & mirrors) == 0;
  }
};

}  // namespace rarefy
