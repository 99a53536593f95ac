#pragma once

#include <array>
#include <type_traits>

namespace rarefy {

/// One quantity at eight grid points. Pointwise numerics are templates on a value type V, which is
/// Pack on a grid and double for a single point.
struct alignas(64) Pack {
  static constexpr int width = 8;
  std::array<double, width> lanes;

  Pack() = default;
  Pack(double value) { lanes.fill(value); }  // implicit, so that formulas read the same for any V

  template <class Operation>
  static Pack zip(const Pack& a, const Pack& b, Operation operation) {
    Pack result;
    for (int i = 0; i < width; ++i) result.lanes[i] = operation(a.lanes[i], b.lanes[i]);
    return result;
  }
  friend Pack operator+(const Pack& a, const Pack& b) {
    return zip(a, b, [](double x, double y) { return x + y; });
  }
  friend Pack operator-(const Pack& a, const Pack& b) {
    return zip(a, b, [](double x, double y) { return x - y; });
  }
  friend Pack operator*(const Pack& a, const Pack& b) {
    return zip(a, b, [](double x, double y) { return x * y; });
  }
  friend Pack operator/(const Pack& a, const Pack& b) {
    return zip(a, b, [](double x, double y) { return x / y; });
  }
  Pack& operator+=(const Pack& other) { return *this = *this + other; }
};

template <class V>
constexpr int width_of = std::is_same_v<V, Pack> ? Pack::width : 1;

inline double& lane(double& value, int /*index*/) { return value; }
inline double lane(const double& value, int /*index*/) { return value; }
inline double& lane(Pack& pack, int index) { return pack.lanes[index]; }
inline double lane(const Pack& pack, int index) { return pack.lanes[index]; }

/// An array of V as plain doubles, lane by lane.
inline double* doubles(double* values) { return values; }
inline const double* doubles(const double* values) { return values; }
inline double* doubles(Pack* packs) { return reinterpret_cast<double*>(packs); }
inline const double* doubles(const Pack* packs) { return reinterpret_cast<const double*>(packs); }

}  // namespace rarefy
