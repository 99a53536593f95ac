#include "periodic/exponential.hpp"

#include <cmath>

#include "simd/product.hpp"
#include "stepping/cash_karp.hpp"
#include "support/entries.hpp"
#include "support/stopwatch.hpp"

namespace rarefy {
namespace {

using cash_karp::stages;

// Slot 0 is the start. The last two slopes are used as they arrive, and the second's slot is free
// for the fifth.
constexpr int slots = 5;
constexpr std::array<int, stages> slot_of{1, 2, 3, 4, 2, -1};

enum Square { variation, whole, first_slope, error, square_count };

Pack* scratch_modes(int size, int count) {
  thread_local Buffer scratch;
  return scratch.reserve<Pack>(Index{size} * count);
}

}  // namespace

Exponential::Exponential(const Domain& domain, int order, const Composition& composition,
                         Boltzmann& equation, const Frame& frame, Timings& seconds)
    : equation_(equation),
      composition_(composition),
      frame_(frame),
      seconds_(seconds),
      normalisation_(1 / static_cast<double>(domain.grid.size())),
      parts_(composition.parts()),
      spectrum_(domain, parts_ * Field::stride_of(order)),
      flight_(order, domain.grid.dimensions) {}

double Exponential::bytes(const Grid& grid, int ranks, int order, int parts, bool has_sources) {
  const Spectrum::Share share(grid, ranks, parts * Field::stride_of(order), omp_get_max_threads());
  const double block = 2.0 * sizeof(Pack) * parts * basis_size(order);
  return share.scratch_bytes +
         (has_sources ? slots * block * static_cast<double>(share.blocks) : 0);
}

void Exponential::emit_change(Index block, Pack* modes, const Pack* start, double time,
                              const Waves& waves) const {
  flight_.fly(waves, frame_of(block), time, modes);
  for (int k = 0; k < flight_.size(); ++k) modes[k] = modes[k] - start[k];
  flight_.synthesise(modes, waves);
}

// Only the change passes through the transforms, so their round-off cannot make the invariants
// drift.
void Exponential::add_state(const Field& c, Field& change) const {
  for_entries(c.entries(), [from = c.data(), to = change.data()](Index i) { to[i] += from[i]; });
}

void Exponential::pass(const Field& in, Field& work, bool back, const Spectrum::Visit& visit) {
  const ScopedTimer timer(seconds_.transport);
  spectrum_.pass(in, work, back, [&](Index block, const Waves& waves) {
    visit(block * parts_, waves);
    if (parts_ == 1) return;
    Waves later = waves;
    for (int part = 1; part < parts_; ++part) {
      for (auto& rows : later.rows) {
        for (double*& row : rows) row += Field::stride_of(in.order());
      }
      visit(block * parts_ + part, later);
    }
  });
}

void Exponential::fly(double time, const Field& c, Field& next) {
  pass(c, next, true, [&](Index block, const Waves& waves) {
    Pack* const start = scratch_modes(flight_.size(), 2);
    flight_.analyse(waves, normalisation_, start);
    emit_change(block, std::copy_n(start, flight_.size(), start + flight_.size()) - flight_.size(),
                start, time, waves);
  });
  const ScopedTimer timer(seconds_.transport);
  add_state(c, next);
}

void Exponential::absorb_slope(int stage, double size, Index block, const Waves& waves) {
  const int count = flight_.size();
  const int columns = count * Pack::width;
  Pack* const kept = reinterpret_cast<Pack*>(kept_.data()) + block * slots * count;
  Pack* const sums = reinterpret_cast<Pack*>(squares_.data()) + block * square_count;
  Pack* const value = scratch_modes(count, 3);
  Pack* const slope = stage < slots - 1 ? kept + slot_of[stage] * count : value + 2 * count;
  flight_.analyse(waves, normalisation_, slope);
  if (stage > 0) flight_.fly(waves, frame_of(block), -cash_karp::times[stage] * size, slope);
  if (stage == 0) sums[first_slope] = sum_of_squares(slope, count);

  // Two rows of weights on the slots and the newest slope: the next value, and the error.
  const bool last = stage + 1 == stages;
  std::array<std::array<double, slots + 1>, 2> weights{{{1}, {0}}};
  for (int j = 0; j <= stage; ++j) {
    const int slot = j == stage && stage >= slots - 1 ? slots : slot_of[j];
    weights[0][slot] = size * cash_karp::next[stage][j];
    weights[1][slot] = weights[0][slot] - size * cash_karp::fourth_order[j];
  }
  const int rows = last ? 2 : 1;
  multiply({rows, std::min(stage + 2, slots), columns, weights[0].data(), slots + 1, 1,
            doubles(kept), columns, doubles(value), columns});
  if (stage >= slots - 1) {
    multiply({rows, 1, columns, &weights[0][slots], slots + 1, 1, doubles(slope), columns,
              doubles(value), columns, true});
    if (!last) std::copy_n(slope, count, kept + slot_of[stage] * count);
  }
  if (last) {
    sums[error] = sum_of_squares(value + count, count);
    return emit_change(block, value, kept, size, waves);
  }
  flight_.fly(waves, frame_of(block), cash_karp::times[stage + 1] * size, value);
  flight_.synthesise(value, waves);
}

std::optional<Exponential::Estimate> Exponential::step(double time, double size, const Field& c,
                                                       Field& next,
                                                       const std::function<bool()>& interrupted) {
  if (!equation_.has_sources()) {
    fly(size, c, next);
    return Estimate{0, 1, 1};
  }
  const int count = flight_.size();
  Pack* const kept = kept_.reserve<Pack>(spectrum_.blocks() * parts_ * slots * count);
  Pack* const sums = squares_.reserve<Pack>(spectrum_.blocks() * parts_ * square_count);
  pass(c, next, false, [&](Index block, const Waves& waves) {
    Pack* const start = kept + block * slots * count;
    flight_.analyse(waves, normalisation_, start);
    Pack* const sum = sums + block * square_count;
    sum[whole] = sum[variation] = sum_of_squares(start, count);
    for (int i = 0; i < Pack::width; ++i) {
      const auto is_zero = [i](const Pack& k) { return lane(k, i) == 0; };
      if (std::ranges::all_of(waves.wavevector, is_zero)) lane(sum[variation], i) = 0;
    }
  });
  for (int stage = 0; stage < stages; ++stage) {
    if (interrupted && interrupted()) return std::nullopt;
    equation_.sources(time + cash_karp::times[stage] * size, stage == 0 ? c : next, next);
    pass(next, next, true,
         [&](Index block, const Waves& waves) { absorb_slope(stage, size, block, waves); });
  }
  const ScopedTimer timer(seconds_.transport);
  add_state(c, next);
  const std::vector<double> of_parts = spectrum_.sum(sums, parts_ * square_count);
  std::array<double, square_count> totals{};
  for (int part = 0; part < parts_; ++part) {
    const double unit = composition_.is_mixture()
                            ? of_parts[composition_.species_of(part) * square_count + whole]
                            : 1;
    for (int i = 0; i < square_count && unit > 0; ++i)
      totals[i] += of_parts[part * square_count + i] / unit;
  }
  return Estimate{std::sqrt(totals[error]),
                  std::sqrt(totals[variation] + size * size * totals[first_slope]),
                  std::sqrt(totals[whole])};
}

}  // namespace rarefy
