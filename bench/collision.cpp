// The collision term from rows to rows, and the building of its tables.
#include <benchmark/benchmark.h>

#include <map>

#include "collision/collision_term.hpp"
#include "collision/mixture_kernel.hpp"

namespace rarefy {
namespace {

// Repetitions are interleaved, so each operator is built once and kept.
const CollisionTerm& term_for(double eta, int order, KernelKind kind, const Symmetry& symmetry) {
  static std::map<std::pair<double, int>, CollisionTables> tables;
  static std::map<std::tuple<double, int, KernelKind, int>, CollisionTerm> terms;
  const auto table = tables.try_emplace({eta, order}, Gas::inverse_power_law(eta), order).first;
  return terms.try_emplace({eta, order, kind, symmetry.mirrors}, table->second, kind, symmetry)
      .first->second;
}

void collide(benchmark::State& state, KernelKind kind, double eta, Index points,
             const Symmetry& symmetry = {}) {
  const auto order = static_cast<int>(state.range());
  const CollisionTerm& term = term_for(eta, order, kind, symmetry);
  const Index stride = round_up(basis_size(order), Pack::width);
  std::vector<double> c(points * stride, 0.01);
  std::vector<double> q(c.size());
  const auto sweep = [&] {
    for_each_block(points, points == 1, [&](auto value, Index first, int count) {
      term.apply<decltype(value)>({&c[first * stride], stride, count}, 1, 0,
                                  {&q[first * stride], stride, count});
    });
  };
  sweep();
  while (state.KeepRunning()) sweep();
  state.counters["items"] = static_cast<double>(points);
  state.counters["multiply_adds"] = static_cast<double>(points) * term.kernel().operations();
}

void every_order(benchmark::internal::Benchmark* benchmark) {
  for (const int order : {4, 8, 10, 15, 20, 24}) benchmark->Arg(order);
}

// At order 20 the dense tensor takes 22 GB.
void dense_orders(benchmark::internal::Benchmark* benchmark) {
  for (const int order : {4, 8, 10, 15}) benchmark->Arg(order);
}

BENCHMARK_CAPTURE(collide, factored_many, KernelKind::factored, 10, 32)->Apply(every_order);
BENCHMARK_CAPTURE(collide, factored_one, KernelKind::factored, 10, 1)->Apply(every_order);
BENCHMARK_CAPTURE(collide, mirror_many, KernelKind::factored, 10, 32, Symmetry{4})->Arg(8)->Arg(15);
BENCHMARK_CAPTURE(collide, axis_many, KernelKind::factored, 10, 32, Symmetry{6, 0})
    ->Arg(8)
    ->Arg(15);
BENCHMARK_CAPTURE(collide, maxwell_many, KernelKind::factored, 5, 32)->Arg(8)->Arg(15);
BENCHMARK_CAPTURE(collide, dense_many, KernelKind::dense, 10, 8)->Apply(dense_orders);
BENCHMARK_CAPTURE(collide, dense_one, KernelKind::dense, 10, 1)->Apply(dense_orders);

// The quadratic kernel alone, for one gas or for species of unequal masses.
void species(benchmark::State& state, int count) {
  const auto order = static_cast<int>(state.range());
  static std::map<std::pair<int, int>, MixtureTables> kept;
  Mixture mixture;
  mixture.composition.species.clear();
  mixture.molecules.resize(count);
  for (int s = 0; s < count; ++s) mixture.composition.species.push_back({1.0 + s});
  mixture.pairs.assign(count * (count + 1) / 2, {Gas::inverse_power_law(10)});
  const MixtureKernel kernel(kept.try_emplace({count, order}, mixture, order).first->second, {});
  const Index stride = basis_size(order);
  const std::vector<Pack> c(count * stride, Pack(0.01));
  const std::vector<Pack> factors(Index{count} * count, Pack(1.0));
  std::vector<Pack> q(c.size());
  while (state.KeepRunning()) kernel.apply(c.data(), factors.data(), stride, q.data());
  state.counters["items"] = Pack::width;
  state.counters["multiply_adds"] = Pack::width * kernel.operations();
}
BENCHMARK_CAPTURE(species, one, 1)->Arg(8)->Arg(12);
BENCHMARK_CAPTURE(species, two, 2)->Arg(8)->Arg(12);

// The work counted is the last sum alone: every entry of R at every quadrature node.
void tables(benchmark::State& state) {
  const auto order = static_cast<int>(state.range());
  Index entries = 0;
  while (state.KeepRunning())
    entries = CollisionTables(Gas::inverse_power_law(10), order).entries();
  const Index radii = 3 * order / 4 + 1;
  const Index cosines = 3 * order / 2 + 1;
  state.counters["multiply_adds"] = static_cast<double>(entries * radii * radii * cosines);
}
BENCHMARK(tables)->Arg(15)->Arg(20);

}  // namespace
}  // namespace rarefy
