#include "space/domain.hpp"

#include "support/threads.hpp"

namespace rarefy {
namespace {

void fold_rows(const double* rows, Index count, int sums, int columns, double* result) {
  std::copy_n(rows, columns, result);
  for (Index i = 1; i < count; ++i) {
    const double* const row = rows + i * columns;
    for (int j = 0; j < sums; ++j) result[j] += row[j];
    for (int j = sums; j < columns; ++j) result[j] = std::max(result[j], row[j]);
  }
}

}  // namespace

std::vector<double> Domain::reduce(const double* values, int sums, int maxima) const {
  const int columns = sums + maxima;
  const Index plane_size = grid.plane_size();
  std::vector<double> planes(grid.planes() * columns);
  parallel_for(slab.planes, divide_up(1024, plane_size), [&](Index plane) {
    fold_rows(values + plane * plane_size * columns, plane_size, sums, columns,
              &planes[(slab.first_plane + plane) * columns]);
  });
  ranks.sum(planes);  // exact: all ranks but one hold zero
  std::vector<double> result(columns);
  fold_rows(planes.data(), grid.planes(), sums, columns, result.data());
  return result;
}

}  // namespace rarefy
