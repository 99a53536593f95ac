#pragma once

#include <array>
#include <vector>

#include "velocity/basis.hpp"

namespace rarefy {

/// The plain L2 distance over velocity between two expansions of any order, scale and centre.
/// Both are written in one orthonormal basis and subtracted there, so the result is accurate to
/// round-off of f itself. Subtracting squared norms would lose half of the digits.
class Distance {
 public:
  struct Expansion {
    int order;
    Frame frame;
  };
  Distance(const Expansion& first, const Expansion& second);

  [[nodiscard]] double squared(const double* first, const double* second) const;

 private:
  /// Column k of columns[axis] is the k-th function in the common basis; it ends at row offset + k.
  struct Family {
    int order;
    int offset;
    std::array<std::vector<double>, 3> columns;
  };
  void add(const Family& family, const double* c, double sign, double* cube) const;

  int side_;
  std::array<Family, 2> families_;
};

}  // namespace rarefy
