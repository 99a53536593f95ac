#include "collision/mixture.hpp"

namespace rarefy {

MixtureTables::MixtureTables(Mixture laws, int order, const WorkShare& share)
    : mixture(std::move(laws)) {
  const Composition& composition = mixture.composition;
  tables_.reserve(mixture.pairs.size());
  for (int r = 0; r < mixture.count(); ++r) {
    for (int s = 0; s < r; ++s)
      tables_.emplace_back(mixture.pair(s, r).gas, order, share,
                           composition.mass(s) / composition.mass(r));
    tables_.emplace_back(mixture.pair(r, r).gas, order, share);
  }
}

}  // namespace rarefy
