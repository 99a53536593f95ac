#pragma once

#include <vector>

namespace rarefy {

/// Estimates how far truncating the Hermite series has spoilt the fields.
///
/// Free flight carries a wave of wavenumber k up through the degrees. The series ends at N, which
/// leaves the residual sqrt(N + 1) grad c_N / beta at degree N + 1. That error flies back down: of
/// unit error at degree n, after a flight s = k t / beta, degree m holds
///   sqrt(m! / n!) s^(n - m) exp(-s^2 / 2) L_m^(n - m)(s^2),
/// less what collisions have damped. This follows the error in parcels, down to the degrees 0 to 2.
/// It ignores cancellation, so it errs on the high side.
struct Echo {
  static constexpr double parcel_spacing = 0.2;  ///< in s; the arrival of one parcel takes about 1

  struct Parcel {
    double degree;
    double wavenumber;
    double flight;  ///< s
    double amplitude;
  };
  std::vector<Parcel> parcels;
  double largest_variation = 0;  ///< in space, of the coefficients of degree up to 2

  /// A new error of this root mean square.
  void emit(int degree, double wavenumber, double amplitude);
  /// `path` is the time over beta, and `collisions` the time by their rate.
  void advance(double path, double collisions);
  /// The error that has arrived, as a share of the largest variation.
  [[nodiscard]] double error() const;
};

}  // namespace rarefy
