#include "collision/burnett.hpp"

#include <cmath>
#include <complex>
#include <utility>

namespace rarefy {
namespace {

// The leading term of phi_k is x^k / sqrt(k!) and that of psi_nlm is a positive multiple of
// r^(2n+l) Y_lm. So expanding the latter in monomials gives the change of basis.
using Precise = std::complex<long double>;

struct Homogeneous {
  int degree;
  std::vector<Precise> terms;

  explicit Homogeneous(int d) : degree(d), terms(basis_size(d) - basis_size(d - 1)) {}

  template <class Visit>
  void for_each_term(const Visit& visit) const {
    for (int rest = 0, term = 0; rest <= degree; ++rest) {
      for (int k3 = 0; k3 <= rest; ++k3) visit({degree - rest, rest - k3, k3}, terms[term++]);
    }
  }
  /// Adds factor * x_axis^(the missing degree) * lower.
  void add(Precise factor, int axis, const Homogeneous& lower) {
    lower.for_each_term([&](const MultiIndex& k, Precise term) {
      const int position = index_of(moved(k, axis, degree - lower.degree));
      terms[position - basis_size(degree - 1)] += factor * term;
    });
  }
  void add_times_r2(Precise factor, const Homogeneous& lower) {
    for (int axis = 0; axis < 3; ++axis) add(factor, axis, lower);
  }
};

// The coordinates of psi_nlm among the Hermite polynomials of its degree.
std::vector<Precise> hermite_coordinates(const Homogeneous& leading) {
  std::vector<long double> root_factorials{1};
  for (int k = 1; k <= leading.degree; ++k) {
    root_factorials.push_back(root_factorials.back() * std::sqrt(static_cast<long double>(k)));
  }
  std::vector<Precise> coordinates;
  long double norm = 0;
  leading.for_each_term([&](const MultiIndex& k, Precise term) {
    coordinates.push_back(term * root_factorials[k[0]] * root_factorials[k[1]] *
                          root_factorials[k[2]]);
    norm += std::norm(coordinates.back());
  });
  for (Precise& coordinate : coordinates) coordinate /= std::sqrt(norm);
  return coordinates;
}

// Calls visit(n, l, m, leading term) for every m >= 0.
template <class Visit>
void for_each_burnett_polynomial(int order, const Visit& visit) {
  Homogeneous sectoral(0);  // (x + i y)^m
  sectoral.terms[0] = 1;
  for (int m = 0; m <= order; ++m) {
    Homogeneous harmonic = sectoral;
    Homogeneous previous(0);
    for (int l = m; l <= order; ++l) {
      Homogeneous leading = harmonic;
      for (int n = 0; n < radial_count(order, l); ++n) {
        visit(n, l, m, leading);
        Homogeneous raised(leading.degree + 2);
        raised.add_times_r2(1, leading);
        leading = std::move(raised);
      }
      Homogeneous next(l + 1);
      next.add((2 * l + 1.0L) / (l - m + 1), 2, harmonic);
      if (l > m) next.add_times_r2(-(l + m + 0.0L) / (l - m + 1), previous);
      previous = std::exchange(harmonic, std::move(next));
    }
    Homogeneous next(m + 1);
    next.add(1, 0, sectoral);
    next.add({0, 1}, 1, sectoral);
    sectoral = std::move(next);
  }
}

using Entries = std::vector<std::vector<std::pair<int, double>>>;

SparseMatrix compress(const Entries& rows) {
  SparseMatrix matrix;
  for (const auto& row : rows) {
    for (const auto& [column, value] : row) matrix.add_entry(column, value);
    matrix.end_row();
  }
  return matrix;
}

}  // namespace

std::vector<double> radial_functions(int l, int count, double r) {
  double value = 1;
  for (int j = 1; j <= l; ++j) value *= r / std::sqrt(2 * j + 1);
  const double alpha = l + 0.5;
  std::vector<double> functions;
  double behind = 0;
  for (int n = 0; n < count; ++n) {
    functions.push_back(value);
    const double ahead = std::sqrt((n + 1) * (n + 1 + alpha));
    const double next = ((r * r / 2 - (2 * n + 1 + alpha)) * value - behind) / ahead;
    behind = ahead * std::exchange(value, next);
  }
  return functions;
}

BurnettBasis::BurnettBasis(int order) {
  Entries forward(basis_size(order));
  Entries backward(basis_size(order));
  for_each_burnett_polynomial(order, [&](int n, int l, int m, const Homogeneous& leading) {
    const auto link = [&](int burnett, int hermite, long double value) {
      if (std::abs(value) < 1e-18L) return;  // a zero, up to the round-off of long double
      forward[burnett].emplace_back(hermite, value);
      backward[hermite].emplace_back(burnett, m == 0 ? value : 2 * value);  // m and -m
    };
    int hermite = basis_size(leading.degree - 1);
    for (const Precise& coordinate : hermite_coordinates(leading)) {
      link(channel_start(n, l) + real_part(m), hermite, coordinate.real());
      link(channel_start(n, l) + real_part(m) + 1, hermite, -coordinate.imag());
      ++hermite;
    }
  });
  from_hermite = compress(forward);
  to_hermite = compress(backward);
}

}  // namespace rarefy
