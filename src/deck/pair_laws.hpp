#pragma once

#include <memory>

#include "collision/mixture.hpp"
#include "deck/settings.hpp"

namespace rarefy {

/// By its name, or that of its species in any spelling; -1 if there is none.
int component_named(const GasSettings& gas, const std::string& name);

/// Whether neither the deck nor a fit gives a pair its diameter.
bool has_mean_diameter(const GasSettings& gas, int s, int r);

/// The tables of a gas that collides, with the strength of each pair. The molecules have no
/// conductivity yet.
std::shared_ptr<MixtureTables> tables_of(const GasSettings& gas, int order,
                                         const WorkShare& share = {});

/// What the collision term of an SI gas is divided by.
double si_knudsen(const SpeciesSettings& gas, const CollisionTables& tables);

}  // namespace rarefy
