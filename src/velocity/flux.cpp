#include "velocity/flux.hpp"

#include <algorithm>

#include "velocity/basis.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "velocity/flux.cpp"
#include <hwy/foreach_target.h>

#include "simd/registers-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rarefy::HWY_NAMESPACE {
namespace {

constexpr Tag<Pack> d;
constexpr int lanes = register_lanes<Pack>;

int lanes_in_use() { return lanes; }

// Several rows share each term's weights and permutation.
template <int Rows>
HWY_INLINE void flux_rows(const Flux::Table& table, const Flux::Source& source, double drift,
                          int first_column, const Tile& out, Index row) {
  const Index stride = source.row_stride;
  const double* const c = source.values + row * stride;
  const int* first_term = &table.first_terms[first_column / lanes];
  const Flux::Term* const terms = table.terms.data();

  for (int column = 0; column < out.columns; column += lanes, ++first_term) {
    Register<Pack> sums[Rows];
    for (int r = 0; r < Rows; ++r) {
      const double* const own = c + r * stride + first_column + column;
      prefetch(own + source.ahead);
      sums[r] = hn::Set(d, drift) * hn::Load(d, own);
    }
    for (int index = first_term[0]; index < first_term[1]; ++index) {
      const Flux::Term& term = terms[index];
      const auto weights = hn::Load(d, doubles(&term.weights));
      const auto permutation = hn::SetTableIndices(d, term.permutation.data());
      for (int r = 0; r < Rows; ++r) {
        const auto window = hn::LoadU(d, c + r * stride + term.window);
        sums[r] = hn::MulAdd(weights, hn::TableLookupLanes(window, permutation), sums[r]);
      }
    }
    for (int r = 0; r < Rows; ++r)
      hn::Store(sums[r], d, out.values + (row + r) * out.row_stride + column);
  }
}

void apply_flux(const Flux::Table& table, Flux::Source c, double drift, int first_column,
                Tile out) {
  Index row = 0;
  for (; row + 4 <= out.rows; row += 4) flux_rows<4>(table, c, drift, first_column, out, row);
  for (; row < out.rows; ++row) flux_rows<1>(table, c, drift, first_column, out, row);
}

}  // namespace
}  // namespace rarefy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rarefy {

HWY_EXPORT(lanes_in_use);
HWY_EXPORT(apply_flux);

Flux::Flux(int order, int axis) {
  const int lanes = HWY_DYNAMIC_DISPATCH(lanes_in_use)();
  const std::vector<MultiIndex> indices = multi_indices(order);
  const auto columns = static_cast<int>(round_up(basis_size(order), Pack::width));
  for (int first = 0; first < columns; first += lanes) {
    for (const int step : {-1, 1}) {
      int window_end = 0;  // moving by one step keeps the order of the multi-indices
      for (int i = 0; i < lanes && first + i < basis_size(order); ++i) {
        const MultiIndex neighbour = moved(indices[first + i], axis, step);
        if (neighbour[axis] < 0 || degree_of(neighbour) > order) continue;
        const int source = index_of(neighbour);
        if (source >= window_end) {
          window_end = std::min(source + lanes, columns);
          table_.terms.push_back({0, {}, window_end - lanes});
        }
        Term& term = table_.terms.back();
        term.permutation[i] = source - term.window;
        lane(term.weights, i) = square_roots[std::max(neighbour[axis], neighbour[axis] - step)];
      }
    }
    table_.first_terms.push_back(static_cast<int>(table_.terms.size()));
  }
}

void Flux::apply(const Source& c, double drift, int first_column, const Tile& out) const {
  HWY_DYNAMIC_DISPATCH(apply_flux)(table_, c, drift, first_column, out);
}

}  // namespace rarefy
#endif
