#include "initial/narrow_species.hpp"

#include <fmt/format.h>

#include <numeric>

namespace rarefy {

double mean_mass(const Composition& composition, const std::vector<double>& densities) {
  double number = 0;
  for (int s = 0; s < composition.count(); ++s) number += densities[s] / composition.mass(s);
  return number > 0 ? std::reduce(densities.begin(), densities.end()) / number : 1;
}

std::string narrow_species_warning(const Settings& settings, const Frame& frame,
                                   const std::vector<double>& densities,
                                   const SpeciesMaxwellians& each, const Communicator& ranks) {
  constexpr double furthest = 1.5;  // thermal speeds
  constexpr double heavy = 1.5;     // times the mean mass
  const Composition composition = settings.gas.composition();
  std::pair worst(furthest, -1);
  for (int s = 0; s < composition.count(); ++s) {
    if (!(densities[s] > 0) || composition.mass(s) < heavy * mean_mass(composition, densities))
      continue;
    double offset = 0;
    each(s, [&](const Gaussian<double>& own) {
      if (own.density != 0)
        offset = std::max(offset, length_of(shifted(own.velocity, -1, frame.center)));
    });
    worst = std::max(worst, {ranks.max(offset) * composition.frame_of(s, frame).scale, s});
  }
  if (worst.second < 0) return {};
  return settings.message(
      settings.gas.key(worst.second, "name"),
      fmt::format(
          "{} is too narrow for its frame: it streams at {:.2g} of its thermal speeds from the "
          "centre, and above {} its series converges slowly; near 2.5 the run may fail. "
          "Check it with `rarefy converge`, and try a higher velocity.order and "
          "velocity.collision_order, or a lower velocity.scale",
          composition.species[worst.second].name, worst.first, furthest));
}

}  // namespace rarefy
