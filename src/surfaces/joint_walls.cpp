#include "surfaces/joint_walls.hpp"

#include "numerics/root.hpp"
#include "support/threads.hpp"
#include "surfaces/pressure_face.hpp"
#include "surfaces/thermal_wall.hpp"

namespace rarefy {

JointWalls::JointWalls(const std::vector<Surface>& surfaces, const std::vector<SurfaceSite>& sites,
                       const Composition& composition, std::vector<Walls*> walls,
                       std::vector<double> numbers)
    : surfaces_(surfaces),
      sites_(sites),
      composition_(composition),
      walls_(std::move(walls)),
      numbers_(std::move(numbers)),
      first_shared_(surfaces.size(), -1) {
  for (int s = 0; s < composition.count(); ++s)
    heat_units_.push_back(numbers_[s] / composition.root_mass(s));
  for (int i = 0; i < std::ssize(surfaces); ++i) {
    const Surface& surface = surfaces[i];
    const auto unknown = surface.law ? surface.law->shared_unknown() : nullptr;
    if (unknown == nullptr) continue;
    first_shared_[i] = surface.group < i ? first_shared_[surface.group] : shared_unknowns();
    if (surface.group < i) continue;
    if (unknown == &Conditions::temperature) shared_.push_back({unknown, -1});
    for (int s = 0; s < composition.count() && unknown == &Conditions::pressure; ++s)
      shared_.push_back({unknown, s});
  }
}

int JointWalls::shared_at(Index site, int species) const {
  const int first = first_shared_[sites_[site].surface];
  return first < 0 || shared_[first].species < 0 ? first : first + species;
}

double JointWalls::weight(int shared, int species) const {
  return shared_[shared].species < 0 ? heat_units_[species] : 1;
}

void JointWalls::solve_shared(int shared, const Sum& sum) {
  const auto unknown = shared_[shared].unknown;
  double& value = shared_[shared].value;
  std::vector<std::pair<Index, int>> own;
  for (Index site = 0; site < std::ssize(sites_); ++site) {
    for (int s = 0; s < composition_.count(); ++s) {
      if (shared_at(site, s) == shared) own.emplace_back(site, s);
    }
  }
  const auto imbalance = [&](double trial) {
    double total = 0;
    for (const auto& [site, s] : own) {
      Walls& walls = *walls_[s];
      walls.local(site).*unknown = trial;
      total += weight(shared, s) * sites_[site].area *
               walls.law_at(site).imbalance(walls.local(site), walls.arriving(site));
    }
    sum({&total, 1});
    return total;
  };
  if (unknown == &Conditions::temperature) {
    value = root_of_falling(imbalance, ThermalWall::coldest_share, Walls::hottest);
  } else {
    double high = std::max(1e-6, 1.5 * value);
    for (int tries = 0; tries < 40 && imbalance(high) > 0; ++tries) high *= 4;
    value = root_of_falling(imbalance, 0, high);
  }
  for (const auto& [site, s] : own) walls_[s]->local(site).*unknown = value;
}

// As ThermalWall does for one gas. `local` has its first guess.
void JointWalls::find_temperature(const WallLaw& law, Site& site) const {
  const double guess = site.local[0].temperature;
  const auto excess = [&](double temperature) {
    double total = 0;
    for (int s = 0; s < composition_.count(); ++s) {
      const HalfMoments& arriving = site.arriving[s];
      const bool has_gas = arriving.mass() > 0 && arriving.energy(site.local[s].velocity) > 0;
      site.local[s].temperature = temperature;
      total += heat_units_[s] * law.imbalance(site.local[s], has_gas ? arriving : HalfMoments());
    }
    return total;
  };
  const double coldest = ThermalWall::coldest_share * guess;
  const double found =
      excess(coldest) == 0
          ? guess
          : root_of_falling(excess, coldest,
                            std::min(Walls::hottest, guess / ThermalWall::coldest_share));
  for (Conditions& local : site.local) local.temperature = found;
}

// The drift is that of the lightest species, shifted as in PressureFace.
void JointWalls::find_pressures(double whole, Site& site) const {
  const auto lack = [&](double shifted) {
    double total = whole;
    for (int s = 0; s < composition_.count(); ++s) {
      Conditions& local = site.local[s];
      const double drift =
          std::clamp((shifted - 2) * std::sqrt(composition_.mass(s) / composition_.lightest()),
                     PressureFace::fastest_outflow, PressureFace::sonic_drift(local));
      local.pressure =
          std::max(0.0, site.arriving[s].momentum(0)) / PressureFace::opposing_momentum(drift);
      total -= numbers_[s] * local.pressure;
    }
    return total;
  };
  lack(root_of_falling(lack, PressureFace::fastest_outflow + 2, 4));
}

// Each starts from what the deck gives, and not from the last answer.
void JointWalls::balance(Index index, Site& site) const {
  if (surfaces_[sites_[index].surface].joint == &Conditions::pressure)
    return find_pressures(numbers_[0] * walls_[0]->given_locally(index).pressure, site);
  site.local[0].temperature = walls_[0]->given_locally(index).temperature;
  find_temperature(walls_[0]->law_at(index), site);
}

JointWalls::Site JointWalls::site_at(Index site) const {
  Site found;
  for (Walls* const walls : walls_) {
    found.local.push_back(walls->local(site));
    found.arriving.push_back(walls->arriving(site));
  }
  return found;
}

void JointWalls::settle(const Sum& sum) {
  for (int shared = 0; shared < shared_unknowns(); ++shared) solve_shared(shared, sum);
  if (!composition_.is_mixture()) return;
  parallel_for(std::ssize(sites_), 16, [&](Index index) {
    if (!couples(index)) return;
    Site site = site_at(index);
    balance(index, site);
    for (int s = 0; s < composition_.count(); ++s) walls_[s]->local(index) = site.local[s];
  });
}

std::vector<double> JointWalls::coupling(Index site, const Contents& gas, const Contents& internal,
                                         const double* temperatures) const {
  const int count = composition_.count();
  const auto low_of = [&](int part) -> const std::vector<MultiIndex>& {
    return (part < count ? gas : internal).low;
  };
  const auto entering = [&](Site changed) {
    balance(site, changed);
    std::vector<double> moments;
    for (int part = 0; part < composition_.parts(); ++part) {
      const int s = composition_.species_of(part);
      Emission own = walls_[s]->law_at(site).emit(changed.local[s], changed.arriving[s]);
      own.mirrored = 0;
      const Contents::Low hermite =
          walls_[s]->axes(site).of_entering(own.entering(changed.arriving[s]));
      const double factor = part < count ? 1
                                         : std::sqrt(composition_.degrees(s) / 2) *
                                               (own.internal() - temperatures[s]);
      for (const MultiIndex& k : low_of(part)) moments.push_back(factor * hermite[index_of(k)]);
    }
    return moments;
  };

  const Site now = site_at(site);
  const std::size_t size = entering(now).size();
  std::vector<double> matrix(size * size);
  for (int part = 0, column = 0; part < composition_.parts(); ++part) {
    const int s = composition_.species_of(part);
    const double step = 1e-6 * std::max(std::abs(now.arriving[s].mass()), 1e-3);
    for (const MultiIndex& k : low_of(part)) {
      Contents::Low unit{};
      unit[index_of(k)] = 1;
      HalfMoments more = part < count ? walls_[s]->axes(site).arriving_from(unit) : HalfMoments();
      more.internal = part < count ? temperatures[s] * more.mass()
                                   : unit[0] / std::sqrt(composition_.degrees(s) / 2);
      for (const double sign : {1, -1}) {
        Site changed = now;
        changed.arriving[s].add(sign * step, more);
        const std::vector<double> moments = entering(std::move(changed));
        for (std::size_t row = 0; row < size; ++row)
          matrix[row * size + column] += sign * moments[row] / (2 * step);
      }
      ++column;
    }
  }
  return matrix;
}

}  // namespace rarefy
