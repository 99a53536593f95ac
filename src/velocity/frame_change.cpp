#include <cmath>

#include "velocity/gaussian.hpp"
#include "velocity/projection.hpp"

namespace rarefy {
namespace {

const std::vector<double>& root_binomials() {
  static const std::vector<double> roots = [] {
    std::vector<double> table;
    for (int l = 0; l <= max_order; ++l) {
      long double binomial = 1;
      for (int k = 0; k <= l; ++k) {
        table.push_back(static_cast<double>(std::sqrt(binomial)));
        binomial = binomial * (l - k) / (k + 1);
      }
    }
    return table;
  }();
  return roots;
}

template <class V>
void fill_matrix(int order, const V& ratio, const V& shift, std::vector<V>& matrix) {
  std::array<V, max_order + 1> m;
  gaussian_factor<V>(shift, (ratio - 1) * (ratio + 1), order, m.data());
  const std::vector<double>& roots = root_binomials();
  matrix.resize((order + 1) * (order + 2) / 2);
  for (int l = 0, entry = 0; l <= order; ++l) {
    for (int k = 0; k <= l; ++k, ++entry) matrix[entry] = roots[entry] * m[l - k];
  }
}

}  // namespace

template <class V>
void FrameChange<V>::set_powers(int order, const V& ratio) {
  powers_.assign(order + 1, 1);
  for (int k = 1; k <= order; ++k) powers_[k] = powers_[k - 1] * ratio;
}

template <class V>
void FrameChange<V>::set(int order, const V& ratio) {
  shifted_ = false;
  set_powers(order, ratio);
  fill_matrix<V>(order, ratio, 0, matrices_[0]);
}

template <class V>
void FrameChange<V>::set(int order, const V& ratio, const std::array<V, 3>& shift) {
  shifted_ = true;
  set_powers(order, ratio);
  for (int axis = 0; axis < 3; ++axis) fill_matrix(order, ratio, shift[axis], matrices_[axis]);
}

template class FrameChange<double>;
template class FrameChange<Pack>;

}  // namespace rarefy
