#pragma once

#include <array>
#include <vector>

#include "simd/pack.hpp"
#include "velocity/basis.hpp"

namespace rarefy {

/// Eight Fourier modes of a field, one in each lane. Neighbouring coefficients were transformed as
/// the two parts of one complex field, so a mode needs the rows of both k and -k.
struct Waves {
  std::array<std::array<double*, Pack::width>, 2> rows;
  std::array<Pack, 3> wavevector;
};

/// The basis in which free flight of the truncated system, dc/dt = -i k . (A / beta + zeta) c, is
/// diagonal. A_d multiplies by x_d.
///
/// The basis is closed under rotations, so two plane rotations turn k onto x, where Gauss-Hermite
/// rules diagonalise A_x. That takes O(N^4) operations. With the odd degrees multiplied by i the
/// flight is real, so the modes of a wave are two real vectors. They are stored interleaved, as
/// `size()` Packs, and have the norm of the complex coefficients. Every function is thread-safe.
class FlightModes {
 public:
  FlightModes(int order, int dimensions);

  [[nodiscard]] int size() const { return 2 * basis_size(order_); }

  /// modes = factor times those of the waves' rows, and back.
  void analyse(const Waves& waves, double factor, Pack* modes) const;
  void synthesise(const Pack* modes, const Waves& waves) const;

  /// Flies for a time, which may be negative.
  void fly(const Waves& waves, const Frame& frame, double time, Pack* modes) const;

  /// Lines of coefficients on which a generator is tridiagonal and antisymmetric. Each has pairs
  /// (p, q) of modes, from its even and its odd places, that turn as p' = rate q and q' = -rate p.
  /// A line of odd length ends with a single mode at rest.
  struct Lines {
    struct Line {
      int length;
      int first;    ///< in `positions`
      double sign;  ///< of its rates
    };
    std::vector<Line> lines;
    std::vector<int> positions;
    std::vector<std::vector<double>> vectors;  ///< [length][pair][place]
    std::vector<std::vector<double>> rates;    ///< [length][pair]
  };

 private:
  int order_;
  std::vector<Lines> rotations_;  // in the xy plane, then in the yz plane, as far as needed
  Lines flight_;
  std::vector<char> is_odd_;  // the degree of each coefficient
};

}  // namespace rarefy
