#pragma once

#include "deck/checks.hpp"
#include "deck/document.hpp"

namespace rarefy {

/// Brings a document's gas into one form. A list in gas.species becomes [[gas.component]] tables,
/// and each of those takes what [gas] says of all. Sizes the components and pairs of `settings`.
void expand_mixture(Value& document, Settings& settings, Findings& findings);

/// Checks the components and the pairs against each other, and where fractions are given.
void reconcile_mixture(Settings& settings, Findings& findings);

}  // namespace rarefy
