#include "periodic/echo_watch.hpp"

#include "support/stopwatch.hpp"

namespace rarefy {

void EchoWatch::follow(const Field& field, double elapsed, const Flight& flown) {
  std::vector<Ripples> now;
  densities_.clear();
  scales_.clear();
  for (int s = 0; s < field.species(); ++s) {
    densities_.push_back(now.emplace_back(ripples_of(field, s)).mean_density);
    scales_.push_back(field.composition().frame_of(s, state_.frame).scale);
  }
  for (int s = 0; s < field.species(); ++s) {
    if (field.species() == 1 || densities_[s] > 0) follow_species(s, now[s], elapsed, flown);
  }
}

// Within a long step a wave may rise to the highest degree and leave it again. Collisions are then
// weak, so flying back shows the states on the way, as far as their errors can still arrive.
void EchoWatch::follow_species(int s, const Ripples& now, double elapsed, const Flight& flown) {
  const double unit = scales_[s] / now.top_wavenumber;  // the time of a flight s = 1
  if (!flown || elapsed < 2 * unit ||
      now.top_variation < 1e-9 * state_.periodic.echoes[s].largest_variation)
    return feed(s, now, state_.time, elapsed, flown != nullptr);
  const double window = std::min(elapsed, 2 * (std::sqrt(state_.order.order) + 4) * unit);
  state_.periodic.echoes[s].advance((elapsed - window) / scales_[s], 0);
  const double samples = std::ceil(window / unit / 1.5);
  for (auto i = static_cast<int>(samples) - 1; i > 0; --i) {
    const double back = window * i / samples;
    feed(s, ripples_of(flown(-back), s), state_.time - back, window / samples, false);
  }
  feed(s, now, state_.time, window / samples, false);
}

Ripples EchoWatch::ripples_of(const Field& field, int s) {
  const ScopedTimer timer(seconds_.diagnostics);
  return diagnostician_.ripples(field, s);
}

// At the start, what the series leaves out is taken to be half of its two highest degrees. On its
// way down an error is damped at about half of the fastest rate. If it `grew`, the ripples are
// those of the end, and not of the whole time.
void EchoWatch::feed(int s, const Ripples& ripples, double time, double elapsed, bool grew) {
  const int beyond = state_.order.order + 1;
  Echo& echo = state_.periodic.echoes[s];
  echo.largest_variation =
      std::max({echo.largest_variation, ripples.low_variation, 1e-12 * ripples.mean_density});
  const double flight = ripples.top_wavenumber * elapsed / scales_[s];
  const double parcels = std::clamp(std::ceil(flight / Echo::parcel_spacing), 1.0, 16.0);
  const double path = elapsed / scales_[s] / parcels;
  const double collisions =
      control_.stiffness(time - elapsed, elapsed,
                         {0, equation_.gas_rates().collision(s, state_.frame.scale, densities_)});
  for (int i = 0; i < static_cast<int>(parcels); ++i) {
    const double gradient = ripples.top_gradient * (grew ? (i + 1) / parcels : 1);
    echo.emit(beyond, ripples.top_wavenumber,
              elapsed > 0 ? std::sqrt(beyond) * gradient * path : ripples.top_variation / 2);
    echo.advance(path, collisions / parcels / 2);
  }
}

}  // namespace rarefy
