#include "adapt/rescaler.hpp"

#include <cstdlib>
#include <map>

#include "adapt/indicator.hpp"

namespace rarefy {
namespace {

constexpr int largest_batch = 8;

}  // namespace

void Rescaler::set_changes(const std::vector<double>& ratios) {
  const auto fill = [&](auto& list) {
    if (list.size() < ratios.size()) list.resize(ratios.size());
    for (std::size_t i = 0; i < ratios.size(); ++i) list[i].set(projection_.order(), ratios[i]);
  };
  domain_.grid.homogeneous() ? fill(changes<double>()) : fill(changes<Pack>());
}

std::vector<double> Rescaler::trial_indicators(const Field& field,
                                               const std::vector<double>& ratios) {
  set_changes(ratios);
  const auto trials = static_cast<int>(ratios.size());
  const int size = field.size();
  const int head_size = basis_size(first_tail_degree(field.order()) - 1);
  const int species = field.species();
  double* const energies = energies_.reserve(field.points() * 2 * species * trials);
  for_each_block(field.points(), domain_.grid.homogeneous(), [&](auto value, Index first, int n) {
    using V = decltype(value);
    thread_local Buffer scratch;
    V* const block = scratch.reserve<V>(Index{2} * size);
    V* const projected = block + size;
    for (int s = 0; s < species; ++s) {
      load_block(field.read(first, n, s), size, block);
      for (int trial = 0; trial < trials; ++trial) {
        projection_.apply(changes<V>()[trial], block, projected);
        const V head = sum_of_squares(projected, head_size);
        const V tail = sum_of_squares(projected + head_size, size - head_size);
        for (int i = 0; i < n; ++i) {
          double* const pair = energies + 2 * (((first + i) * trials + trial) * species + s);
          pair[0] = lane(head, i);
          pair[1] = lane(tail, i);
        }
      }
    }
  });
  const std::vector<double> sums = domain_.reduce(energies, 2 * species * trials);
  std::vector<double> indicators(trials);
  for (Index i = 0; i < trials; ++i)
    indicators[i] = indicator_of(std::span(sums).subspan(2 * i * species, Index{2} * species));
  return indicators;
}

void Rescaler::rescale(Field& field, double ratio) {
  set_changes({ratio});
  for_each_block(field.points(), domain_.grid.homogeneous(), [&](auto value, Index first, int n) {
    using V = decltype(value);
    thread_local Buffer scratch;
    V* const block = scratch.reserve<V>(field.size());
    for (int part = 0; part < field.parts(); ++part) {
      load_block(field.read(first, n, part), field.size(), block);
      projection_.apply(changes<V>()[0], block, block);
      store_block(block, field.size(), part < field.species() ? 1 : ratio * ratio, 0,
                  field.write(first, n, part));
    }
  });
}

// One pass over the field and one Allreduce serve a batch of trials: first both neighbours and the
// way that the last search went, then ever more of the way ahead.
void Rescaler::adapt(const ScaleOptions& options, double indicator, bool far, ScaleState& state,
                     Field& field) {
  const auto ratio = [&](int moves) { return state.scale(options, moves) / state.scale(options); };
  std::map<int, double> known;
  const auto trial = [&](int moves) {
    if (known.contains(moves)) return known[moves];
    int from = moves;
    int count = far ? 2 : std::clamp(std::abs(moves) / 3, 1, largest_batch);
    int direction = moves > 0 ? 1 : -1;
    if (known.empty()) {
      direction = last_moves_ >= 0 ? 1 : -1;
      from = -direction;
      count = far ? 2 : std::clamp(std::abs(last_moves_), 1, largest_batch) + 1;
    }
    std::vector<int> batch;
    std::vector<double> ratios;
    for (int next = from; std::ssize(batch) < count; next += direction) {
      if (next == 0) continue;
      batch.push_back(next);
      ratios.push_back(ratio(next));
    }
    const std::vector<double> indicators = trial_indicators(field, ratios);
    for (int i = 0; i < count; ++i) known[batch[i]] = indicators[i];
    return known.at(moves);
  };

  const auto rule = far ? bisect_scale : adapt_scale;
  const ScaleState next = rule(options, state, indicator, std::cref(trial));
  last_moves_ = next.exponent - state.exponent;
  if (last_moves_ != 0) rescale(field, ratio(last_moves_));
  state = next;
}

}  // namespace rarefy
