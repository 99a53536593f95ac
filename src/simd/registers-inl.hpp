// Shared by the files that Highway compiles once for each instruction set. The guard toggles with
// the target, so this header is read anew in every pass.
#if defined(RAREFY_SIMD_REGISTERS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef RAREFY_SIMD_REGISTERS_INL
#undef RAREFY_SIMD_REGISTERS_INL
#else
#define RAREFY_SIMD_REGISTERS_INL
#endif

#include <hwy/highway.h>

#include "simd/pack.hpp"
#include "support/index.hpp"

HWY_BEFORE_NAMESPACE();
namespace rarefy::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// The widest register that fits in V. A Pack takes width_of<V> / register_lanes<V> of them.
template <class V>
using Tag = hn::CappedTag<double, width_of<V>>;
template <class V>
using Register = hn::Vec<Tag<V>>;
template <class V>
constexpr int register_lanes = static_cast<int>(hn::MaxLanes(Tag<V>()));

constexpr int register_count = HWY_TARGET <= HWY_AVX3 || HWY_ARCH_ARM_A64 ? 32 : 16;

}  // namespace rarefy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
