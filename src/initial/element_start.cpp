#include "initial/element_start.hpp"

#include <fmt/format.h>

#include "bounded/frame.hpp"
#include "deck/problem.hpp"
#include "elements/pockets.hpp"
#include "initial/symmetries.hpp"
#include "ordinates/half_range.hpp"
#include "rarefy/error.hpp"
#include "velocity/moments.hpp"

namespace rarefy {
namespace {

Gaussian<double> maxwellian_of(const WallLaw& law) {
  return {law.density, law.velocity, {law.temperature, law.temperature, law.temperature}};
}

// A guess in other units than the walls' would only be in the way, but its density counts.
void tame(Field& guess) {
  parallel_for(guess.points(), 256, [&](Index point) {
    double* const c = guess.row(point);
    if (c[0] == 0) return;
    const double temperature = local_maxwellian(c, Frame{}).temperature[0];
    if (temperature > 3 || temperature < 0.01 || std::hypot(c[1], c[2], c[3]) > 4 * c[0])
      std::fill(c + 1, c + guess.size(), 0);
  });
}

}  // namespace

ElementStart::ElementStart(Settings& settings, const Domain& domain,
                           const std::optional<GridSample>& sample)
    : domain_(domain), surfaces_(surfaces_of(settings)) {
  if (!settings.initial.empty()) {
    data_.emplace(settings, domain, sample);
    settings.warnings.insert(settings.warnings.end(), data_->warnings().begin(),
                             data_->warnings().end());
  }
  const Grid& grid = settings.grid;
  double given_flux = 0;
  const auto each = [&](const auto& visit) {
    sample_surfaces(grid, surfaces_, settings.time.end,
                    [&](const WallSide&, const SidePoint&, double, const WallLaw& law) {
                      if (law.accommodation == 0 && law.mass_flux == 0) return;
                      emitted_ = true;
                      given_flux = std::max(given_flux, std::abs(law.mass_flux));
                      visit(maxwellian_of(law));
                    });
    if (data_ && !(settings.is_steady && emitted_)) data_->for_each_gaussian(visit);
    if (!data_ && !emitted_) visit(maxwellian_of({}));
  };
  const Drivers drivers(each, domain.ranks);
  VelocitySettings& velocity = settings.velocity;
  const Frame frame = drivers.frame(mirror_sides(grid, surfaces_), velocity.center, velocity.scale);
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    if (std::abs(frame.center[axis]) * frame.scale <= HalfRange::furthest_cut) continue;
    if (velocity.scale) {
      throw InputError(settings.message(
          "velocity.scale", fmt::format("the centre lies {:.3g} thermal speeds from rest along {}, "
                                        "and the limit is {}; lower the scale, or leave it out",
                                        std::abs(frame.center[axis]) * frame.scale, "xyz"[axis],
                                        HalfRange::furthest_cut)));
    }
  }
  velocity.center = frame.center;
  velocity.scale = frame.scale;
  for (int axis = 0; axis < grid.dimensions; ++axis)
    velocity.scale =
        std::min(*velocity.scale, HalfRange::furthest_cut / std::abs(frame.center[axis]));

  if (drivers.density.high > 0) typical_density_ = drivers.density.high;
  if (data_) typical_density_ = data_->largest_density();
  const double beta = *velocity.scale;
  spread_ = drivers.spread(beta) + given_flux * beta / typical_density_ +
            largest_acceleration(settings) * beta * beta * std::ranges::min(grid.lengths());
}

// Each pocket has the mean Maxwellian of its open faces, or else of its walls, at density 1.
Field ElementStart::first_guess(const Settings& settings, const Frame& frame) const {
  const Grid& grid = domain_.grid;
  const Pockets pockets(grid, surfaces_);
  std::vector<std::array<double, 6>> sums(pockets.list.size());
  sample_surfaces(grid, surfaces_, 0,
                  [&](const WallSide& side, const SidePoint& point, double, const WallLaw& law) {
                    const int pocket = pockets.of_element[side.element];
                    const bool closed = pockets.list[pocket].is_closed();
                    if (!closed && surfaces_[side.surface].kind != SurfaceKind::open) return;
                    const double weight = point.area * law.accommodation;
                    double* sum = sums[pocket].data();
                    for (const double value : {1.0, closed ? 1 : law.density, law.temperature})
                      *sum++ += weight * value;
                    // Walls across an axis keep the gas from moving along it.
                    for (int axis = 0; axis < 3; ++axis) {
                      const bool moves =
                          !closed || axis >= grid.dimensions || grid.elements->periodic[axis];
                      *sum++ += moves ? weight * law.velocity[axis] : 0;
                    }
                  });
  Field field(domain_.slab.points, settings.velocity.order);
  parallel_for(field.points(), 64, [&](Index point) {
    const int pocket = pockets.of_element[grid.element_of(domain_.slab.first_point + point)];
    if (pocket < 0) return;
    const auto& [weight, density, temperature, u, v, w] = sums[pocket];
    WallLaw mean{1 / (frame.scale * frame.scale), {}, 1, 0, 1};
    if (weight > 0)
      mean = {temperature / weight, {u / weight, v / weight, w / weight}, 1, 0, density / weight};
    add_gaussian(maxwellian_of(mean), frame, field.order(), field.row(point));
  });
  return field;
}

Solution ElementStart::expand(const Settings& settings) const {
  State state;
  state.frame = {settings.velocity.center.value(), settings.velocity.scale.value()};
  state.order.order = settings.velocity.order;
  state.disturbance = spread_;
  Field field =
      data_ ? data_->field(state.frame, state.order.order) : first_guess(settings, state.frame);
  if (settings.is_steady && emitted_) tame(field);

  std::vector<double> rows;
  for (Index point = 0; point < field.points(); ++point) {
    const double volume = domain_.grid.volume(domain_.slab.first_point + point);
    rows.insert(rows.end(), {volume, volume * field.row(point)[0]});
  }
  const std::vector<double> totals = domain_.reduce(rows.data(), 2);
  state.density_unit = totals[1] / totals[0];
  state.symmetry = find_symmetry(settings, domain_, field);
  return {state, std::move(field)};
}

}  // namespace rarefy
