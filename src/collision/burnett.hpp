#pragma once

#include <vector>

#include "simd/sparse_matrix.hpp"
#include "velocity/basis.hpp"

namespace rarefy {

// The Burnett polynomials psi_nlm = (-1)^n r^l L_n^{l+1/2}(r^2/2) Y_lm, normalised under the
// standard Gaussian, span with 2n + l <= N the same space as the Hermite polynomials of order N.
// A real f has a_{n,l,-m} = conj(a_nlm), where a_nlm is the integral of f conj(psi_nlm). So the
// channel (n, l) stores 2l + 1 reals: a_0, Re a_1, Im a_1, ... Channels run by degree, then by l.

/// How many n go with l at this order.
constexpr int radial_count(int order, int l) { return (order - l) / 2 + 1; }

constexpr int channel_start(int n, int l) { return basis_size(2 * n + l - 1) + l * (l - 1) / 2; }

/// Where Re a_m lies in its channel, for m >= 0. Im a_m follows it if m > 0.
constexpr int real_part(int m) { return m == 0 ? 0 : 2 * m - 1; }

/// Whether collisions conserve this channel: mass, momentum or energy.
constexpr bool is_invariant(int n, int l) { return (l == 0 && n <= 1) || (l == 1 && n == 0); }

/// psi_nlm / Y_lm at radius r, for n < count.
std::vector<double> radial_functions(int l, int count, double r);

/// The change of basis. It keeps the degree, so a lower order uses the leading rows.
struct BurnettBasis {
  explicit BurnettBasis(int order);
  SparseMatrix from_hermite;
  SparseMatrix to_hermite;
};

}  // namespace rarefy
