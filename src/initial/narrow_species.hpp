#pragma once

#include "deck/settings.hpp"
#include "parallel/communicator.hpp"
#include "velocity/gaussian.hpp"

namespace rarefy {

/// each(species, visit) visits this rank's Maxwellians of a species. One of density 0 is none.
using SpeciesMaxwellians =
    std::function<void(int, const std::function<void(const Gaussian<double>&)>&)>;

/// A heavy species is narrow in velocity, so a stream that suits the frame of the others can lie
/// far out in its own. Empty if none does. `densities` are typical ones. Collective.
std::string narrow_species_warning(const Settings& settings, const Frame& frame,
                                   const std::vector<double>& densities,
                                   const SpeciesMaxwellians& each, const Communicator& ranks);

/// Of the particles, at these densities.
double mean_mass(const Composition& composition, const std::vector<double>& densities);

}  // namespace rarefy
