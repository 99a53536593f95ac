#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "velocity/basis.hpp"

namespace rarefy {

/// The species of a gas, and the distributions that a point holds of them: its parts. First comes
/// the f of each, which counts mass, and then the e of each that has internal energy.
///
/// Masses are relative to the first, and a common temperature is the first's R T. A species of mass
/// m has the scale beta sqrt(m), in which it looks like any single gas.
struct Composition {
  static constexpr int most = 16;
  struct Species {
    double mass = 1;
    double internal_degrees = 0;
    std::string name{};
    bool operator==(const Species&) const = default;
  };
  static Composition pure(double internal_degrees) { return {{{1, internal_degrees}}}; }
  bool operator==(const Composition&) const = default;

  [[nodiscard]] int count() const { return static_cast<int>(species.size()); }
  [[nodiscard]] bool is_mixture() const { return count() > 1; }
  [[nodiscard]] double mass(int s) const { return species[s].mass; }
  [[nodiscard]] double root_mass(int s) const { return std::sqrt(mass(s)); }
  [[nodiscard]] double degrees(int s) const { return species[s].internal_degrees; }
  [[nodiscard]] double lightest() const {
    return std::ranges::min_element(species, {}, &Species::mass)->mass;
  }
  [[nodiscard]] double heaviest() const {
    return std::ranges::max_element(species, {}, &Species::mass)->mass;
  }
  [[nodiscard]] Frame frame_of(int s, const Frame& common) const {
    return {common.center, common.scale * root_mass(s)};
  }

  [[nodiscard]] int parts() const { return count() + molecular_before(count()); }
  [[nodiscard]] bool is_molecular() const { return parts() > count(); }
  /// -1 for a monatomic species.
  [[nodiscard]] int internal_part(int s) const {
    return degrees(s) > 0 ? count() + molecular_before(s) : -1;
  }
  [[nodiscard]] int species_of(int part) const {
    int s = part < count() ? part : 0;
    while (part >= count() && internal_part(s) != part) ++s;
    return s;
  }
  /// Before the name of what a file stores of a part.
  [[nodiscard]] std::string prefix(int part) const {
    return (is_mixture() ? "component_" + std::to_string(species_of(part)) + '_' : "") +
           (part < count() ? "" : "internal_");
  }

  std::vector<Species> species{Species{}};

 private:
  [[nodiscard]] int molecular_before(int end) const {
    int found = 0;
    for (int s = 0; s < end; ++s) found += degrees(s) > 0 ? 1 : 0;
    return found;
  }
};

template <class T>
using EachSpecies = std::array<T, Composition::most>;

}  // namespace rarefy
