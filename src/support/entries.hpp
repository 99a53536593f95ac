#pragma once

#include "support/threads.hpp"

namespace rarefy {

/// A function of a range, which calls formula(i) in the vector lanes. No call may depend on
/// another.
template <class Formula>
auto each_entry(Formula formula) {
  return [formula](Index first, Index last) {
#pragma omp simd
    for (Index i = first; i < last; ++i) formula(i);
  };
}

/// The same for 0 <= i < size, on all threads.
template <class Formula>
void for_entries(Index size, Formula formula) {
  parallel_ranges(size, 1 << 14, each_entry(formula));
}

}  // namespace rarefy
