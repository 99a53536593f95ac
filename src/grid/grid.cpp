#include "grid/grid.hpp"

#include <fmt/core.h>

namespace rarefy {

Vector3 Grid::position(Index point) const {
  Vector3 position{};
  for (int axis = 0; axis < dimensions; ++axis) {
    position[axis] = coordinate(axis, point % points[axis]);
    point /= points[axis];
  }
  return position;
}

std::string Grid::describe(Index point) const {
  std::string text;
  for (int axis = 0; axis < dimensions; ++axis) {
    text +=
        fmt::format("{}{} = {:.6g}", axis == 0 ? " at " : ", ", "xyz"[axis], position(point)[axis]);
  }
  return text;
}

}  // namespace rarefy
