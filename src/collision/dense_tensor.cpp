#include "collision/dense_tensor.hpp"

#include <algorithm>
#include <complex>

#include "support/threads.hpp"

namespace rarefy {
namespace {

using Complex = std::complex<double>;

// A stored Burnett coefficient. Setting it to 1 makes a_m = unit and a_{-m} = conj(unit).
struct Component {
  int n, l, m;
  Complex unit;
};

std::vector<Component> components_of(int order) {
  std::vector<Component> components(basis_size(order));
  for (int l = 0; l <= order; ++l) {
    for (int n = 0; n < radial_count(order, l); ++n) {
      for (int i = 0; i <= 2 * l; ++i) {
        const bool imaginary = i > 0 && i % 2 == 0;
        components[channel_start(n, l) + i] = {n, l, (i + 1) / 2, imaginary ? Complex(0, 1) : 1};
      }
    }
  }
  return components;
}

// Calls visit(Burnett position, value) for the symmetric bilinear form Q(a, b).
template <class Visit>
void collide(const CollisionTables& tables, Component a, Component b, const Visit& visit) {
  if (a.l < b.l) std::swap(a, b);
  for (int m1 = a.m; m1 >= -a.m; m1 -= std::max(1, 2 * a.m)) {
    for (int m2 = b.m; m2 >= -b.m && m1 + m2 >= 0; m2 -= std::max(1, 2 * b.m)) {
      const int m3 = m1 + m2;
      const Complex product = (m1 < 0 ? conj(a.unit) : a.unit) * (m2 < 0 ? conj(b.unit) : b.unit);
      const bool imaginary = product.imag() != 0;
      if (imaginary && m3 == 0) continue;  // its conjugate cancels it
      for (int l3 = a.l - b.l; l3 <= std::min(tables.order(), a.l + b.l); l3 += 2) {
        if (l3 < m3) continue;
        const double angular =
            (product.real() + product.imag()) * tables.gaunt()(a.l, m1, b.l, m2, l3);
        for (int n3 = 0; n3 < radial_count(tables.order(), l3); ++n3) {
          visit(channel_start(n3, l3) + real_part(m3) + (imaginary ? 1 : 0),
                angular * tables.radial(a.n, a.l, b.n, b.l, n3, l3));
        }
      }
    }
  }
}

}  // namespace

DenseTensor::DenseTensor(const CollisionTables& tables)
    : size_(basis_size(tables.order())), entries_(entries(tables.order())) {
  const auto size = static_cast<int>(size_);
  const std::vector<Component> components = components_of(tables.order());
  const SparseMatrix& forward = tables.basis().from_hermite;
  std::vector<std::vector<std::pair<int, double>>> in_burnett(size);  // each Hermite unit vector
  for (int row = 0; row < size; ++row) {
    for (int entry = forward.row_starts[row]; entry < forward.row_starts[row + 1]; ++entry) {
      in_burnett[forward.columns[entry]].emplace_back(row, forward.values[entry]);
    }
  }

  parallel_for(size, 1, [&](Index i) {
    std::vector<double> partial(size_ * size);  // Q(e_i, b) as [b][output], both in Burnett terms
    for (int b = 0; b < size; ++b) {
      for (const auto& term : in_burnett[i]) {
        collide(tables, components[term.first], components[b],
                [&](int k, double value) { partial[b * size_ + k] += term.second * value; });
      }
    }
    std::vector<double> burnett(size);
    std::vector<double> hermite(size);
    for (Index j = 0; j <= i; ++j) {
      std::fill(burnett.begin(), burnett.end(), 0);
      for (const auto& [b, weight] : in_burnett[j]) {
        for (int k = 0; k < size; ++k) burnett[k] += weight * partial[b * size_ + k];
      }
      tables.basis().to_hermite.apply(size, burnett.data(), hermite.data());
      for (int k = 0; k < size; ++k) {
        const Index pair = k / Pack::width * pair_count(size) + pair_count(i) + j;
        entries_.data()[pair * Pack::width + k % Pack::width] = (i == j ? 1 : 2) * hermite[k];
      }
    }
  });
}

}  // namespace rarefy
