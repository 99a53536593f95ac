#include "stepping/time_resolution.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace rarefy {
namespace {

constexpr int samples = 4096;

}  // namespace

TimeResolution::TimeResolution(const std::vector<Signal>& signals, double end)
    : spacing_(end / samples) {
  for (const Signal& signal : signals) {
    std::vector<double> values(samples);
    for (int i = 0; i < samples; ++i) values[i] = signal((i + 0.5) * spacing_);
    const auto [lowest, highest] = std::ranges::minmax(values);
    if (highest - lowest > 1e-12 * std::abs(highest))
      signals_.push_back({signal, std::move(values), highest - lowest});
  }
}

bool TimeResolution::is_smooth(const Sampled& sampled, double time, double size,
                               double tolerance) const {
  std::array<double, 4> differences{};  // Newton's, at the thirds of the step
  for (int i = 0; i < 4; ++i) differences[i] = sampled.signal(time + size * i / 3);
  for (int i = 1; i < 4; ++i) {
    for (int j = 3; j >= i; --j) differences[j] = (differences[j] - differences[j - 1]) / i;
  }
  for (auto i = static_cast<int>(std::ceil(time / spacing_ - 0.5)); i < samples; ++i) {
    const double s = 3 * ((i + 0.5) * spacing_ - time) / size;
    if (s > 3) break;
    const double cubic =
        differences[0] +
        s * (differences[1] + (s - 1) * (differences[2] + (s - 2) * differences[3]));
    if (std::abs(cubic - sampled.values[i]) > tolerance * sampled.range) return false;
  }
  return true;
}

double TimeResolution::limit(double time, double size, double tolerance) const {
  const auto all_smooth = [&] {
    return std::ranges::all_of(signals_, [&](const Sampled& sampled) {
      return is_smooth(sampled, time, size, tolerance);
    });
  };
  while (size > spacing_ && !all_smooth()) size = std::max(spacing_, 0.7 * size);
  return size;
}

}  // namespace rarefy
