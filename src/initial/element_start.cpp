#include "initial/element_start.hpp"

#include <fmt/format.h>
#include <numeric>

#include "bounded/drivers.hpp"
#include "bounded/ladder.hpp"
#include "deck/problem.hpp"
#include "initial/narrow_species.hpp"
#include "initial/symmetries.hpp"
#include "ordinates/half_range.hpp"
#include "rarefy/error.hpp"
#include "velocity/moments.hpp"

namespace rarefy {
namespace {

// Where nothing feeds the gas, there is only round-off of this.
constexpr double vacuum_density = 1e-30;

// A guess in other units than the walls' would only be in the way, but its density counts.
void drop_foreign_states(Field& guess) {
  parallel_for(guess.points(), 256, [&](Index point) {
    for (int s = 0; s < guess.species(); ++s) {
      double* const c = guess.row(point, s);
      if (c[0] == 0) continue;
      const double temperature = local_maxwellian(c, Frame{}).temperature[0];
      if (!(temperature > 3 || temperature < 0.01 || std::hypot(c[1], c[2], c[3]) > 4 * c[0]))
        continue;
      std::fill(c + 1, c + guess.size(), 0);
      if (const int internal = guess.composition().internal_part(s); internal >= 0)
        std::copy_n(c, guess.size(), guess.row(point, internal));
    }
  });
}

}  // namespace

ElementStart::ElementStart(Settings& settings, const Domain& domain,
                           const std::optional<GridSample>& sample)
    : domain_(domain), composition_(settings.gas.composition()), region_(region_of(settings)) {
  for (int s = 0; s < composition_.count(); ++s)
    emits_ = surveys_.emplace_back(*region_, settings.time.end, s, composition_).emits || emits_;
  if (!settings.initial.empty()) {
    data_.emplace(settings, domain, sample);
    settings.warnings.insert(settings.warnings.end(), data_->warnings().begin(),
                             data_->warnings().end());
  }
  const Grid& grid = settings.grid;
  find_typical_densities(settings);

  // The frame is that of one gas, which is as heavy as the heaviest species within reason.
  double heaviest = composition_.lightest();
  for (int s = 0; s < composition_.count(); ++s) {
    if (typical_densities_[s] > 0) heaviest = std::max(heaviest, composition_.mass(s));
  }
  const double usual = mean_mass(composition_, typical_densities_);
  const auto drivers_as = [&](double mass) {
    return Drivers(
        [&](const auto& visit) {
          for (int s = 0; s < composition_.count(); ++s) {
            for_each_maxwellian(settings, s, [&](Gaussian<double> own) {
              for (double& temperature : own.temperature)
                temperature *= composition_.mass(s) / mass;
              visit(own);
            });
          }
        },
        domain.ranks);
  };
  const double root = std::sqrt(std::min(heaviest, 2 * usual));
  const Drivers drivers = drivers_as(root * root);
  VelocitySettings& velocity = settings.velocity;
  Frame frame = drivers.frame(*region_, velocity.center, std::nullopt);
  frame.scale = velocity.scale.value_or(frame.scale / root);
  const double narrowest = std::sqrt(composition_.heaviest());
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    if (std::abs(frame.center[axis]) * frame.scale * narrowest <= HalfRange::furthest_cut) continue;
    if (velocity.scale) {
      throw InputError(settings.message(
          "velocity.scale", fmt::format("the centre lies {:.3g} thermal speeds from rest along {}, "
                                        "and the limit is {}; lower the scale, or leave it out",
                                        std::abs(frame.center[axis]) * frame.scale * narrowest,
                                        "xyz"[axis], HalfRange::furthest_cut)));
    }
  }
  velocity.center = frame.center;
  velocity.scale = frame.scale;
  for (int axis = 0; axis < grid.dimensions; ++axis)
    velocity.scale = std::min(*velocity.scale,
                              HalfRange::furthest_cut / (narrowest * std::abs(frame.center[axis])));

  const Frame common{frame.center, *velocity.scale};
  const auto each = [&](int s, const auto& visit) { for_each_maxwellian(settings, s, visit); };
  for (int s = 0; s < composition_.count(); ++s) {
    if (typical_densities_[s] == 0) continue;
    const double beta = composition_.frame_of(s, common).scale;
    const Drivers own = composition_.is_mixture()
                            ? Drivers([&](const auto& visit) { each(s, visit); }, domain.ranks)
                            : drivers;
    spread_ = std::fmax(
        spread_,
        own.spread(beta) + surveys_[s].largest_sticking +
            std::min(1.0, surveys_[s].largest_flux * beta / typical_densities_[s]) +
            largest_acceleration(settings) * beta * beta * std::ranges::min(grid.lengths()));
  }
  settings.warn(narrow_species_warning(settings, common, typical_densities_, each, domain.ranks));
  if (grid.mesh) velocity.beam_directions = drivers.beam_directions();
  has_shocks_ = (composition_.is_mixture() ? drivers_as(usual) : drivers).make_strong_shocks();
  if (settings.climbs()) velocity.order = std::min(velocity.order, first_rung(spread_));
}

// An outlet's pressure is shared by the numbers of particles that enter.
ElementStart::Guess ElementStart::guess_in(int pocket) const {
  Guess guess{std::vector<double>(composition_.count())};
  double mass = 0;
  double number = 0;
  double entering = 0;
  for (int s = 0; s < composition_.count(); ++s) {
    const std::optional<Gaussian<double>>& own = surveys_[s].first_guess(pocket);
    if (!own) continue;
    const double density = guess.densities[s] = own->density;
    mass += density;
    number += density / composition_.mass(s);
    entering += density * std::pow(composition_.mass(s), -1.5);
    guess.velocity =
        shifted(guess.velocity, density / mass, shifted(own->velocity, -1, guess.velocity));
    guess.temperature += density / composition_.mass(s) / number *
                         (composition_.mass(s) * own->temperature[0] - guess.temperature);
  }
  for (int s = 0; s < composition_.count() && entering > 0; ++s)
    guess.densities[s] *= 1 + surveys_[s].outlet_pressure(pocket) /
                                  (entering * composition_.root_mass(s) * guess.temperature);
  return guess;
}

void ElementStart::find_typical_densities(const Settings& settings) {
  for (const SurfaceSurvey& survey : surveys_)
    fed_densities_.push_back(std::max(survey.largest_density, survey.fed_density()));
  if (!composition_.is_mixture()) {
    const bool is_empty = !region_->pockets[0].is_closed(0) && surveys_[0].fed_density() == 0;
    typical_densities_ = {fed_densities_[0] > 0 ? fed_densities_[0]
                                                : (is_empty ? vacuum_density : 1)};
    if (data_) typical_densities_ = data_->largest_densities();
    return;
  }
  for (int s = 0; s < composition_.count(); ++s) {
    const SurfaceSurvey& survey = surveys_[s];
    double& fed = fed_densities_[s];
    for (int pocket = 0; pocket < std::ssize(region_->pockets); ++pocket) {
      if (!region_->pockets[pocket].is_closed(s))
        fed = std::max(fed, guess_in(pocket).densities[s]);
    }
    if (fed == 0) fed = survey.added_density;
    const bool only_leaves = settings.is_steady && fed == 0 &&
                             std::ranges::none_of(region_->pockets, [s](const Pocket& pocket) {
                               return pocket.is_closed(s);
                             });
    typical_densities_.push_back(
        std::max(fed, data_ && !only_leaves ? data_->largest_densities()[s] : 0));
  }
  if (std::ranges::max(typical_densities_) == 0) typical_densities_[0] = vacuum_density;
}

void ElementStart::for_each_maxwellian(
    const Settings& settings, int s,
    const std::function<void(const Gaussian<double>&)>& visit) const {
  surveys_[s].for_each_maxwellian(typical_densities_, visit);
  if (data_ && !(settings.is_steady && emits_)) data_->for_each_gaussian(s, visit);
  if (!data_ && !emits_) visit({-1, {}, scaled(1 / composition_.mass(s), {1, 1, 1})});
}

Field ElementStart::first_guess(const Settings& settings, const Frame& frame) const {
  Field field(domain_.slab.points, settings.velocity.order, composition_);
  const double own = 1 / (frame.scale * frame.scale);
  std::vector<Guess> guesses;
  for (int pocket = 0; pocket < std::ssize(region_->pockets); ++pocket) {
    Guess& guess = guesses.emplace_back(guess_in(pocket));
    if (guess.temperature > 0) continue;
    guess = {typical_densities_, {}, own};
    if (!composition_.is_mixture() && region_->pockets[pocket].is_closed(0)) guess.densities = {1};
  }
  parallel_for(field.points(), 64, [&](Index point) {
    const int pocket = region_->pocket_of(domain_.slab.first_point + point);
    for (int part = 0; part < field.parts() && pocket >= 0; ++part) {
      const auto& [densities, velocity, temperature] = guesses[pocket];
      const int s = composition_.species_of(part);
      const Gaussian<double> gas{densities[s] * (part == s ? 1 : temperature / own), velocity,
                                 scaled(temperature / composition_.mass(s), {1, 1, 1})};
      add_gaussian(gas, composition_.frame_of(s, frame), field.order(), field.row(point, part));
    }
  });
  return field;
}

// Each species' is its mean, unless the surfaces will bring far more. One that cannot stay is taken
// out of the first guess.
void ElementStart::choose_units(const Settings& settings, Field& field, BoundedState& state) const {
  const int count = composition_.count();
  std::vector<double> rows;
  for (Index point = 0; point < field.points(); ++point) {
    for (int part = 0; part < field.parts(); ++part) {
      if (typical_densities_[composition_.species_of(part)] == 0)
        std::fill_n(field.row(point, part), field.size(), 0);
    }
    const double volume = domain_.grid.volume(domain_.slab.first_point + point);
    rows.push_back(volume);
    for (int s = 0; s < count; ++s) rows.push_back(volume * *field.row(point, s));
  }
  const std::vector<double> totals = domain_.reduce(rows.data(), 1 + count);
  std::vector<double> units(count);
  for (int s = 0; s < count; ++s) {
    units[s] = totals[1 + s] / totals[0];
    if (count > 1 && units[s] < (settings.is_steady ? 1e-3 : 0.1) * fed_densities_[s])
      units[s] = fed_densities_[s];
  }
  state.density_unit = std::reduce(units.begin(), units.end());
  for (double& unit : units) unit = std::max(unit / state.density_unit, BoundedState::absent_share);
  state.density_shares = units;
}

Solution ElementStart::expand(const Settings& settings) const {
  State state;
  state.frame = {settings.velocity.center.value(), settings.velocity.scale.value()};
  state.order.order = settings.velocity.order;
  state.bounded.disturbance = spread_;
  state.bounded.beam_directions = settings.velocity.beam_directions;
  state.bounded.safeguards.captures_shocks = has_shocks_ && settings.is_steady ? 1 : 0;
  Field field =
      data_ ? data_->field(state.frame, state.order.order) : first_guess(settings, state.frame);
  if (settings.is_steady && emits_) drop_foreign_states(field);
  choose_units(settings, field, state.bounded);
  state.symmetry = find_symmetry(settings, domain_, field);
  return {state, std::move(field)};
}

}  // namespace rarefy
