#include "space/transport.hpp"

namespace rarefy {

Transport::Transport(const Domain& domain, int order) {
  const auto columns = static_cast<int>(Field::stride_of(order));
  for (int axis = 0; axis < domain.grid.dimensions; ++axis) {
    if (domain.grid.points[axis] < 3) continue;
    std::vector<Neighbours> neighbours(columns);
    for (const MultiIndex& k : multi_indices(order)) {
      const bool top = degree_of(k) == order;
      neighbours[index_of(k)] = {k[axis] > 0 ? index_of(moved(k, axis, -1)) : 0,
                                 top ? 0 : index_of(moved(k, axis, 1)), square_roots[k[axis]],
                                 top ? 0 : square_roots[k[axis] + 1]};
    }
    axes_.push_back({axis, {domain, axis, AxisFilter::Kind::derivative, columns}, neighbours});
  }
}

void Transport::apply(const Field& c, const Frame& frame, Field& out) {
  if (vanishes()) std::fill_n(out.data(), out.entries(), 0);
  const int size = c.size();
  for (Axis& axis : axes_) {
    const double drift = frame.center[axis.index] * frame.scale;
    const double factor = -1 / frame.scale;
    const bool first = &axis == &axes_.front();

    const auto load_flux = [&](const AxisFilter::Strip& strip) {
      const Index step = strip.point_stride * c.stride();
      for (Index j = 0; j < strip.rows; j += 4) {
        const double* const from = c.row(strip.first_point) + j * step;
        double* const to = strip.values + j * strip.row_stride;
        const Index rows = std::min<Index>(4, strip.rows - j);
        for (int i = 0; i < strip.columns; ++i) {
          const int k = strip.first_column + i;
          const Neighbours n = axis.neighbours[k];
          for (Index r = 0; r < rows; ++r) {
            const double* const row = from + r * step;
            to[r * strip.row_stride + i] =
                drift * row[k] + n.below_weight * row[n.below] + n.above_weight * row[n.above];
          }
        }
      }
    };
    // The padding shares a complex line with the last coefficient, and must not get its round-off.
    const auto add_derivative = [&](const AxisFilter::Strip& strip) {
      const int count = std::min(strip.columns, size - strip.first_column);
      for (Index j = 0; j < strip.rows; ++j) {
        const double* const from = strip.values + j * strip.row_stride;
        double* const to = out.row(strip.first_point + j * strip.point_stride) + strip.first_column;
        if (first) {
          for (int i = 0; i < count; ++i) to[i] = factor * from[i];
        } else {
          for (int i = 0; i < count; ++i) to[i] += factor * from[i];
        }
      }
    };
    axis.derivative.apply(std::cref(load_flux), std::cref(add_derivative));
  }
}

}  // namespace rarefy
