#pragma once

#include "collision/tables.hpp"
#include "support/buffer.hpp"

namespace rarefy {

/// The full tensor of Q_k = sum over i >= j of A_k^{ij} c_i c_j, in the Hermite basis. It is stored
/// as [k / 8][(i, j)][k % 8], so a lower order uses a leading part of each tile of outputs.
class DenseTensor {
 public:
  explicit DenseTensor(const CollisionTables& tables);

  static constexpr Index pair_count(Index size) { return size * (size + 1) / 2; }
  static constexpr Index entries(int order) {
    return round_up(basis_size(order), Pack::width) * pair_count(basis_size(order));
  }

  [[nodiscard]] const double* tile(Index index) const {
    return entries_.data() + index * pair_count(size_) * Pack::width;
  }

 private:
  Index size_;
  Buffer entries_;
};

}  // namespace rarefy
