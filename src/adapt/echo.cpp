#include "adapt/echo.hpp"

#include <array>
#include <cmath>
#include <numbers>

namespace rarefy {
namespace {

constexpr std::size_t most_parcels = 256;

}  // namespace

void Echo::emit(int degree, double wavenumber, double amplitude) {
  if (!(amplitude > 0 && wavenumber > 0)) return;
  const bool joins =
      !parcels.empty() && parcels.back().degree == degree && parcels.back().flight < parcel_spacing;
  if (!joins && parcels.size() < most_parcels)
    return parcels.push_back({static_cast<double>(degree), wavenumber, 0, amplitude});
  Parcel& last = parcels.back();
  last.amplitude += amplitude;
  last.wavenumber += (wavenumber - last.wavenumber) * amplitude / last.amplitude;
}

void Echo::advance(double path, double collisions) {
  const double damping = std::exp(-collisions);
  for (Parcel& parcel : parcels) {
    parcel.flight += parcel.wavenumber * path;
    parcel.amplitude *= damping;
  }
  std::erase_if(parcels, [this](const Parcel& parcel) {
    return parcel.flight > std::sqrt(parcel.degree) + 4 ||
           parcel.amplitude < 1e-12 * largest_variation;
  });
}

double Echo::error() const {
  std::array<double, 3> arrived{};
  for (const auto& [n, wavenumber, s, amplitude] : parcels) {
    if (s == 0) continue;
    const double x = s * s;
    const double common =
        amplitude * std::exp((n - 2) * std::log(s) - x / 2 - std::lgamma(n + 1) / 2);
    arrived[0] += common * x;
    arrived[1] += common * s * (n - x);
    arrived[2] += common * (x * x - 2 * n * x + n * (n - 1)) / std::numbers::sqrt2;
  }
  const double size = std::hypot(arrived[0], arrived[1], arrived[2]);
  return size > 0 ? size / largest_variation : 0;
}

}  // namespace rarefy
