#include "deck/settings.hpp"

#include <fmt/core.h>

#include <cmath>

namespace rarefy {
namespace {

// Times closer than this, relative to their size, are one time: 3 * 0.1 is 0.3.
constexpr double same_time = 1e-12;

}  // namespace

std::optional<Gas> GasSettings::scattering() const {
  switch (model) {
    case GasModel::ipl: return Gas::inverse_power_law(eta);
    case GasModel::maxwell: return Gas::maxwell();
    case GasModel::hard_sphere: return Gas::hard_sphere();
    case GasModel::vhs: return Gas::soft_sphere(omega);
    case GasModel::vss: return Gas::soft_sphere(omega, alpha);
    case GasModel::none: break;
  }
  return std::nullopt;
}

// A key that was left out is placed at its table.
std::string Settings::message(const std::string& key, const std::string& text) const {
  auto place = places.find(key);
  if (place == places.end()) place = places.find(key.substr(0, key.rfind('.')));
  return fmt::format("{}: {}: {}", place == places.end() ? source : place->second, key, text);
}

double Settings::next_output(double now) const {
  const double after = now * (1 + same_time);
  double next = time.end;
  if (output.interval) next = (std::floor(after / *output.interval) + 1) * *output.interval;
  const auto listed = std::upper_bound(output.times.begin(), output.times.end(), after);
  if (listed != output.times.end()) next = *listed;
  return next < time.end * (1 - same_time) ? next : time.end;
}

double Settings::previous_output(double now) const {
  const double after = now * (1 + same_time);
  if (output.interval) return std::floor(after / *output.interval) * *output.interval;
  const auto listed = std::upper_bound(output.times.begin(), output.times.end(), after);
  return listed == output.times.begin() ? 0 : *std::prev(listed);
}

std::string component_key(std::size_t index, const std::string& name) {
  return fmt::format("initial[{}].{}", index, name);
}

}  // namespace rarefy
