#include "collision/linearised.hpp"

#include <algorithm>

namespace rarefy {

LinearisedOperator::LinearisedOperator(const CollisionTables& tables, int order) {
  for (int l = 0; l <= order; ++l) {
    const int end = radial_count(order, l);
    std::vector<double> matrix;
    for (int n3 = first_n(l); n3 < end; ++n3) {
      for (int n1 = first_n(l); n1 < end; ++n1) {
        matrix.push_back(tables.radial(n1, l, 0, 0, n3, l) + tables.radial(n3, l, 0, 0, n1, l));
      }
    }
    blocks_.push_back(symmetric_eigen(matrix, end - first_n(l)));
    for (const double value : blocks_.back().values) {
      spectral_radius_ = std::max(spectral_radius_, -value);
    }
  }
}

// The first diagonal entry of -1 / L: the stress for l = 2, the heat flux for l = 1.
double LinearisedOperator::relaxation_time(int l) const {
  const EigenSystem& system = blocks_[l];
  if (system.values.empty()) return 1 / spectral_radius_;  // it lies in the relaxation tail
  double time = 0;
  for (std::size_t i = 0; i < system.values.size(); ++i) {
    time -= system.vectors[i][0] * system.vectors[i][0] / system.values[i];
  }
  return time;
}

}  // namespace rarefy
