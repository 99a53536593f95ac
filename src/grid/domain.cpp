#include "grid/domain.hpp"

#include "support/threads.hpp"

namespace rarefy {
namespace {

void fold(const double* row, int sums, int columns, double* result) {
  for (int j = 0; j < sums; ++j) result[j] += row[j];
  for (int j = sums; j < columns; ++j) result[j] = std::max(result[j], row[j]);
}

void fold_rows(const double* rows, Index count, int sums, int columns, double* result) {
  std::copy_n(rows, columns, result);
  for (Index i = 1; i < count; ++i) fold(rows + i * columns, sums, columns, result);
}

}  // namespace

Domain::Domain(const Grid& whole, const Communicator& sharers)
    : grid(whole), ranks(sharers), slab(whole, sharers.rank(), sharers.size()) {
  const std::vector<Index> starts = slab_starts(grid, ranks.size());
  for (std::size_t rank = 0; rank + 1 < starts.size(); ++rank) {
    const Index end = starts[rank + 1];
    for (Index first = starts[rank]; first < end; first += subtrees_.back().size) {
      Index size = 1;
      while (first % (2 * size) == 0 && first + 2 * size <= end) size *= 2;
      subtrees_.push_back({first, size});
    }
  }
}

// The planes are the leaves of one fixed binary tree. Each rank folds the whole subtrees within its
// slab, of which there are about 2 log2(planes), and only their roots travel.
std::vector<double> Domain::reduce(const double* values, int sums, int maxima) const {
  const int columns = sums + maxima;
  const Index plane_size = grid.plane_size();
  std::vector<double> planes(slab.planes * columns);
  parallel_for(slab.planes, divide_up(1024, plane_size), [&](Index plane) {
    fold_rows(values + plane * plane_size * columns, plane_size, sums, columns,
              &planes[plane * columns]);
  });

  std::vector<double> roots(subtrees_.size() * columns);
  for (std::size_t i = 0; i < subtrees_.size(); ++i) {
    const Index first = subtrees_[i].first - slab.first_plane;
    if (first < 0 || first >= slab.planes) continue;
    double* const rows = &planes[first * columns];
    for (Index span = 1; span < subtrees_[i].size; span *= 2) {
      for (Index j = 0; j < subtrees_[i].size; j += 2 * span)
        fold(rows + (j + span) * columns, sums, columns, rows + j * columns);
    }
    std::copy_n(rows, columns, &roots[i * columns]);
  }
  ranks.sum(roots);  // exact: all ranks but one hold zero

  std::vector<std::pair<Subtree, double*>> stack;
  const auto merge_top = [&] {
    fold(stack.back().second, sums, columns, stack.end()[-2].second);
    stack.pop_back();
    stack.back().first.size *= 2;
  };
  for (std::size_t i = 0; i < subtrees_.size(); ++i) {
    stack.emplace_back(subtrees_[i], &roots[i * columns]);
    while (stack.size() > 1 && stack.end()[-2].first.size == stack.back().first.size) merge_top();
  }
  while (stack.size() > 1) merge_top();
  roots.resize(columns);
  return roots;
}

}  // namespace rarefy
