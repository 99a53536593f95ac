// The limits of one core: multiply-adds from registers, and streaming through main memory.
#include <benchmark/benchmark.h>

#include "simd/tiles.hpp"
#include "support/buffer.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "machine.cpp"
#include <hwy/foreach_target.h>

#include "simd/registers-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rarefy::HWY_NAMESPACE {
namespace {

// Twelve independent chains fill the pipelines. Returns how many multiply-adds it did.
double spin(double factor, double* sink) {
  constexpr Tag<Pack> d;
  constexpr int rounds = 100000;
  Register<Pack> chains[12];
  for (int i = 0; i < 12; ++i) chains[i] = hn::Set(d, i * factor);
  const auto x = hn::Set(d, factor);
  for (int round = 0; round < rounds; ++round) {
    for (auto& chain : chains) chain = hn::MulAdd(chain, x, x);
  }
  for (const auto& chain : chains) *sink += hn::GetLane(hn::SumOfLanes(d, chain));
  return 12.0 * rounds * register_lanes<Pack>;
}

}  // namespace
}  // namespace rarefy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rarefy {

HWY_EXPORT(spin);

namespace {

void peak(benchmark::State& state) {
  double sink = 0;
  double count = 0;
  while (state.KeepRunning()) count = HWY_DYNAMIC_DISPATCH(spin)(0.999, &sink);
  benchmark::DoNotOptimize(sink);
  state.counters["multiply_adds"] = count;
}
BENCHMARK(peak);

// y += a x, on arrays far larger than any cache: two reads and a write.
void bandwidth(benchmark::State& state) {
  constexpr int size = 1 << 25;
  static Buffer x(size);
  static Buffer y(size);
  std::fill_n(x.data(), size, 1.0);
  std::fill_n(y.data(), size, 1.0);
  while (state.KeepRunning()) deliver({x.data(), size, 1, size}, {y.data(), size, 0.5, true});
  state.counters["bytes"] = 3.0 * size * sizeof(double);
}
BENCHMARK(bandwidth);

}  // namespace
}  // namespace rarefy
#endif
