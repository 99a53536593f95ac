#include "surfaces/walls.hpp"

#include "support/threads.hpp"

namespace rarefy {

Walls::Walls(const std::vector<Surface>& surfaces, const std::vector<SurfaceSite>& sites,
             const Contents& contents, const Frame& frame, double density_unit)
    : surfaces_(surfaces),
      sites_(sites),
      contents_(contents),
      frame_(frame),
      density_unit_(density_unit),
      reacts_(std::ranges::any_of(surfaces, [](const Surface& surface) {
        return surface.law && surface.law->reads() == WallLaw::Reads::moments;
      })) {
  for (const SurfaceSite& site : sites) {
    const SurfaceAxes& axes = axes_.try_emplace(site.normal, site.normal, frame).first->second;
    states_.push_back({&axes, axes.background_arrival()});
  }
}

int Walls::unknowns(int surface) const {
  return std::array{0, 1, contents_.low_count()}[static_cast<int>(surfaces_[surface].law->reads())];
}

Conditions Walls::given_locally(Index site) const {
  const State& state = states_[site];
  const double beta = frame_.scale;
  Conditions local = state.conditions;
  local.temperature *= beta * beta;
  local.ambient_temperature *= beta * beta;
  local.velocity = state.axes->to_local(local.velocity);
  local.inflow *= beta / density_unit_;
  local.density /= density_unit_;
  local.pressure *= beta * beta / density_unit_;
  local.heat_flux *= beta * beta * beta / density_unit_;
  local.radiance *= std::pow(beta, -5) / density_unit_;
  local.hottest = hottest;
  return local;
}

void Walls::set(Index site, const Conditions& conditions) {
  State& state = states_[site];
  state.conditions = conditions;
  state.local = given_locally(site);

  if (law_at(site).reads() != WallLaw::Reads::moments) return emit(site);
  state.inflow.temperature = conditions.temperature;
}

// What the law leaves as it was given is passed on to the last bit, which keeps equilibrium exact.
void Walls::emit(Index site) {
  State& state = states_[site];
  state.emitted = law_at(site).emit(state.local, state.arriving);
  Inflow& inflow = state.inflow = {state.emitted};
  const double unit = frame_.scale * frame_.scale;
  inflow.velocity = inflow.velocity == state.local.velocity
                        ? state.conditions.velocity
                        : state.axes->to_global(inflow.velocity);
  inflow.temperature = inflow.temperature == state.conditions.temperature * unit
                           ? state.conditions.temperature
                           : inflow.temperature / unit;
  if (inflow.own_temperature) *inflow.own_temperature /= unit;
  if (inflow.moments) inflow.hermite = state.axes->of_entering(*inflow.moments);
}

Contents::Low Walls::own_moments(Index site) const {
  const State& state = states_[site];
  Emission own = state.emitted;
  own.mirrored = 0;
  return state.axes->of_entering(own.entering(state.arriving));
}

void Walls::follow(const Walls& gas) {
  parallel_for(std::ssize(states_), 128, [&](Index site) {
    State& state = states_[site] = gas.states_[site];
    const double factor = state.emitted.internal();
    for (Emission* const emission : std::array<Emission*, 2>{&state.emitted, &state.inflow}) {
      for (double* const amount : {&emission->density, &emission->flux, &emission->returned})
        *amount *= factor;
      if (emission->moments) emission->moments->add(factor - 1, *emission->moments);
    }
    for (std::size_t k = 0; state.inflow.hermite && k < state.inflow.hermite->size(); ++k)
      (*state.inflow.hermite)[k] *= factor;
  });
}

template <class Visit>
void Walls::for_each_reader(const Visit& visit) const {
  parallel_for(std::ssize(sites_), 32, [&](Index site) {
    if (law_at(site).reads() == WallLaw::Reads::moments) visit(site);
  });
}

void Walls::read(const Unknowns& unknowns, const Unknowns& internal) {
  for_each_reader([&](Index site) {
    Contents::Low departure{};
    for (int k = 0; k < contents_.low_count(); ++k)
      departure[index_of(contents_.low[k])] = unknowns(site)[k];
    State& state = states_[site];
    state.arriving = state.axes->arriving_from(departure);
    if (internal) state.arriving.internal = *internal(site);
    state.arriving.add(Contents::background, state.axes->background_arrival());
  });
}

void Walls::answer() {
  for_each_reader([&](Index site) { emit(site); });
}

double Walls::temperature(Index site, const Contents::Low& arriving) const {
  const State& state = states_[site];
  if (surfaces_[sites_[site].surface].kind != SurfaceKind::symmetry)
    return state.inflow.own_temperature.value_or(state.inflow.temperature);
  const HalfMoments gas = state.axes->arriving_from(arriving);
  const double theta = gas.mass() > 0 ? gas.energy(gas.slip(1)) / (2 * gas.mass()) : 0;
  return std::max(0.0, theta) / (frame_.scale * frame_.scale);
}

Walls::Response Walls::response(Index site) const {
  const State& state = states_[site];
  const WallLaw& law = law_at(site);
  const Emission emission = law.emit(state.local, state.arriving);
  Response response{emission.mirrored};
  const auto append = [&](const HalfMoments& entering, double factor, std::vector<double>& column) {
    const Contents::Low hermite = state.axes->of_entering(entering);
    for (const MultiIndex& k : contents_.low) column.push_back(factor * hermite[index_of(k)]);
  };
  if (law.reads() == WallLaw::Reads::mass) {
    const HalfMoments unit = HalfMoments::of_maxwellian(emission.velocity, emission.temperature);
    append(unit, emission.returned / unit.mass(), response.columns);
  }
  if (law.reads() != WallLaw::Reads::moments || surfaces_[sites_[site].surface].joint != nullptr)
    return response;
  const auto shared = law.shared_unknown();

  const auto differentiate = [&](const HalfMoments& in_arrival, double in_shared, double step,
                                 std::vector<double>& column) {
    HalfMoments change;
    double imbalance = 0;
    for (const double sign : {1, -1}) {
      HalfMoments arriving = state.arriving;
      arriving.add(sign * step, in_arrival);
      Conditions local = state.local;
      if (in_shared != 0) local.*shared += sign * step;
      change.add(sign, law.emit(local, arriving).entering(arriving));
      change.add(-sign * emission.mirrored, arriving);
      if (shared != nullptr) imbalance += sign * law.imbalance(local, arriving);
    }
    append(change, 0.5 / step, column);
    response.imbalance.push_back(imbalance * 0.5 / step);
  };
  for (const MultiIndex& k : contents_.low) {
    Contents::Low unit{};
    unit[index_of(k)] = 1;
    HalfMoments more = state.axes->arriving_from(unit);
    more.internal = state.arriving.internal_temperature(state.local.temperature) * more.mass();
    if (shared == nullptr && state.arriving.mass() > 0) {
      const Vector3& slip = state.local.velocity;
      more.internal +=
          (more.energy(slip) - state.arriving.energy(slip) / state.arriving.mass() * more.mass()) /
          2;
    }
    differentiate(more, 0, 1e-6 * std::max(std::abs(state.arriving.mass()), 1e-3),
                  response.columns);
  }
  if (shared != nullptr)
    differentiate({}, 1, 1e-6 * std::max(state.local.*shared, 1e-3), response.shared_column);
  return response;
}

Walls::Response Walls::internal_response(Index site, const std::vector<MultiIndex>& low) const {
  const State& state = states_[site];
  const WallLaw& law = law_at(site);
  const Emission emission = law.emit(state.local, state.arriving);
  Response response{emission.mirrored};
  if (law.reads() != WallLaw::Reads::moments || surfaces_[sites_[site].surface].joint != nullptr)
    return response;
  const auto shared = law.shared_unknown();

  Emission own = emission;
  own.mirrored = 0;
  const double emitted = own.entering(state.arriving).mass();
  const HalfMoments shape = HalfMoments::of_maxwellian(emission.velocity, emission.temperature);
  const Contents::Low hermite = state.axes->of_entering(shape);
  const auto append = [&](const Conditions& local, const HalfMoments& arriving, double step,
                          std::vector<double>& column) {
    const double slope = (law.emit(local, arriving).internal() - emission.internal()) / step;
    for (const MultiIndex& k : low)
      column.push_back(shape.mass() > 0 ? slope * emitted * hermite[index_of(k)] / shape.mass()
                                        : 0);
  };
  const double step = 1e-6 * std::max(std::abs(state.arriving.mass()), 1e-3);
  HalfMoments warmer = state.arriving;
  if (shared != nullptr) {
    warmer.internal += step;
    response.imbalance.resize(low.size());
    response.imbalance[0] =
        (law.imbalance(state.local, warmer) - law.imbalance(state.local, state.arriving)) / step;
    Conditions local = state.local;
    const double change = 1e-6 * std::max(state.local.*shared, 1e-3);
    local.*shared += change;
    append(local, state.arriving, change, response.shared_column);
  } else {
    for (const double sign : {1, -1}) {
      const HalfMoments unit = HalfMoments::of_maxwellian(state.local.velocity, 1 + sign * 0.01);
      warmer.add(sign * step / (0.02 * unit.mass()), unit);
    }
  }
  append(state.local, warmer, step, response.columns);
  return response;
}

}  // namespace rarefy
