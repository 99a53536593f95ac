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

/// Keeps a loaded value in a register. GCC would otherwise load it again at each use, and the
/// load ports would set the pace.
HWY_INLINE Register<Pack> held(Register<Pack> value) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSE4 && HWY_COMPILER_GCC_ACTUAL
  asm("" : "+v"(value.raw));
#endif
  return value;
}

// Registers go in plain arrays: std::array's members are compiled outside the instruction set.
using Square = Register<Pack>[register_lanes<Pack>];

template <class D, std::size_t Count>
HWY_INLINE void clear(D d, hn::Vec<D> (&registers)[Count]) {
#pragma GCC unroll 16
  for (auto& value : registers) value = hn::Zero(d);
}

/// log2(lanes) rounds of unzipping transpose a square of registers.
HWY_INLINE void transpose([[maybe_unused]] Square& square) {
#if HWY_TARGET != HWY_SCALAR
  constexpr Tag<Pack> d;
  constexpr int lanes = register_lanes<Pack>;
#pragma GCC unroll 3
  for (int round = 1; round < lanes; round *= 2) {
    Square before;
    for (int i = 0; i < lanes; ++i) before[i] = square[i];
#pragma GCC unroll 4
    for (int i = 0; i < lanes / 2; ++i) {
      square[i] = hn::ConcatEven(d, before[2 * i + 1], before[2 * i]);
      square[i + lanes / 2] = hn::ConcatOdd(d, before[2 * i + 1], before[2 * i]);
    }
  }
#endif
}

}  // namespace rarefy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
