#include "fourier/transport.hpp"

namespace rarefy {

FourierTransport::FourierTransport(const Domain& domain, int order) : domain_(domain) {
  for (int axis = 0; axis < domain.grid.dimensions; ++axis) {
    if (domain.grid.points[axis] < 3) continue;
    axes_.push_back({axis, {order, axis}, {domain, axis, basis_size(order)}});
  }
}

void FourierTransport::apply(const Field& c, const Frame& frame, Field& out, double weight,
                             bool add) {
  if (vanishes() && !add) std::fill_n(out.data(), out.entries(), 0);
  const Composition& composition = c.composition();
  for (int part = 0; part < c.parts(); ++part)
    apply_to_part(c, part, composition.frame_of(composition.species_of(part), frame), out, weight,
                  add);
}

void FourierTransport::apply_to_part(const Field& c, int part, const Frame& frame, Field& out,
                                     double weight, bool add) {
  const auto flux_along = [&](const Axis& axis) -> AxisFilter::Load {
    return [&, drift = frame.center[axis.index] * frame.scale](const AxisFilter::Strip& strip) {
      axis.flux.apply({c.row(strip.first_point, part), strip.point_stride * c.stride(),
                       strip.ahead(c.stride())},
                      drift, strip.first_column, strip.tile);
    };
  };
  const auto sum_from = [&](std::size_t axis) {
    return Destination{out.row(0, part), out.stride(), -weight / frame.scale, add || axis > 0};
  };

  // With enough planes for the threads, x and y are done together while a plane is in cache.
  std::size_t done = 0;
  if (axes_.size() == 3 && domain_.slab.planes >= Index{4} * (omp_get_max_threads() - 1)) {
    const std::array loads{flux_along(axes_[0]), flux_along(axes_[1])};
    parallel_for(domain_.slab.planes, 1, [&](Index plane) {
      for (std::size_t i = 0; i < 2; ++i)
        axes_[i].lines.apply_in_plane(plane, axes_[i].derivative, loads[i], sum_from(i));
    });
    done = 2;
  }
  for (std::size_t i = done; i < axes_.size(); ++i)
    axes_[i].lines.apply(axes_[i].derivative, flux_along(axes_[i]), sum_from(i));
}

void FourierTransport::translate(Field& c, const Vector3& distance) {
  for (Axis& axis : axes_) {
    if (distance[axis.index] == 0) continue;
    if (!axis.shift) axis.shift = axis.lines.make(FilterKind::shift);
    axis.shift->set_distance(distance[axis.index]);
    for (int part = 0; part < c.parts(); ++part) {
      const auto copy = [&](const AxisFilter::Strip& strip) {
        deliver({c.row(strip.first_point, part) + strip.first_column,
                 strip.point_stride * c.stride(), strip.tile.rows, strip.tile.columns},
                {strip.tile.values, strip.tile.row_stride});
      };
      axis.lines.apply(*axis.shift, copy, {c.row(0, part), c.stride(), 1, true});
    }
  }
}

}  // namespace rarefy
