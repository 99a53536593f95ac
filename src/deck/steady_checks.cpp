#include <fmt/format.h>

#include <cmath>

#include "deck/checks.hpp"
#include "deck/problem.hpp"

namespace rarefy {
namespace {

struct Balance {
  double net = 0;
  double gross = 0;
  int surface = 0;

  void add(double amount, int by = 0) {
    if (amount != 0) surface = by;
    net += amount;
    gross += std::abs(amount);
  }
  [[nodiscard]] bool holds(const Settings& settings) const {
    // A formula for a curved wall is true of the mesh's only so far.
    return std::abs(net) <= (settings.has_mesh_files() ? 1e-5 : 1e-9) * gross;
  }
};

void check_forces(const Settings& settings, const Region& region, Findings& findings) {
  const auto acceleration = acceleration_of(settings);
  const auto is_free = [](const Pocket& pocket) {
    return pocket.keeps[1] || pocket.keeps[2] || pocket.keeps[3];
  };
  if (!acceleration || std::ranges::none_of(region.pockets, is_free)) return;
  const Grid& grid = settings.grid;
  std::vector<std::array<Balance, 3>> pushes(region.pockets.size());
  for (Index point = 0; point < grid.size(); ++point) {
    const int pocket = region.pocket_of(point);
    if (pocket < 0) continue;
    const Vector3 a = acceleration(grid.position(point), 0);
    for (int axis = 0; axis < 3; ++axis) pushes[pocket][axis].add(grid.volume(point) * a[axis]);
  }
  for (std::size_t pocket = 0; pocket < pushes.size(); ++pocket) {
    for (int axis = 0; axis < 3; ++axis) {
      const Balance& push = pushes[pocket][axis];
      if (!region.pockets[pocket].keeps[1 + axis] || std::abs(push.net) <= 1e-3 * push.gross)
        continue;
      findings.add(
          "gas.acceleration",
          fmt::format("nothing holds the gas back along {}, so it has no steady state; add a wall "
                      "with some accommodation, or use [time]",
                      "xyz"[axis]));
    }
  }
}

// What the surfaces of one pocket do to it.
struct Exchange {
  Balance mass;
  Balance heat;
  bool is_fed = false;  // otherwise than by a given flow
  bool radiates = false;
  bool has_friction = false;
  std::optional<Vector3> wall_velocity;
  int sliding = -1;  // a wall that moves against another
  double lowest_held = HUGE_VAL;
  double highest_held = 0;
  int holder = 0;

  void add(const Surface& surface, const SurfaceSite& site, const Conditions& given) {
    mass.add(site.area * given.inflow, site.surface);
    heat.add(site.area * given.heat_flux, site.surface);
    is_fed = is_fed || given.density > 0 ||
             (given.pressure > 0 && surface.joint != &Conditions::pressure);
    radiates = radiates || given.radiance > 0;
    if (surface.kind == SurfaceKind::pressure && surface.takes_mass) {
      lowest_held = std::min(lowest_held, given.pressure);
      highest_held = std::max(highest_held, given.pressure);
      holder = site.surface;
    } else if (surface.takes_slip) {
      has_friction = true;
      if (wall_velocity.value_or(given.velocity) != given.velocity) sliding = site.surface;
      wall_velocity = given.velocity;
    }
  }
};

// Returns whether any of the species can stay.
bool check_mass(const Settings& settings, const Region& region, const Pocket& pocket, int s,
                const Exchange& exchange, Findings& findings) {
  const GasSettings& gas = settings.gas;
  if (!pocket.is_closed(s)) return exchange.is_fed || exchange.mass.net > 0;
  if (!exchange.mass.holds(settings)) {
    const Surface& source = region.surfaces[exchange.mass.surface];
    findings.add(
        source.key + '.' + source.flow_key,
        fmt::format(
            "the surfaces add a net mass of {:.6g}{} in unit time to a closed region, "
            "which then has no steady state; make the fluxes balance, open a face, or add a pump",
            exchange.mass.net, gas.is_mixture() ? " of " + gas.components[s].name : ""));
  }
  if (!settings.initial.empty() || !findings.sound("initial")) return true;
  if (gas.is_mixture()) {
    findings.add("initial", fmt::format("no surface sets how much {} there is; give the region its "
                                        "gas, by an [[initial]] table with fractions",
                                        gas.components[s].name));
  } else if (gas.is_si) {
    findings.add("initial",
                 "an SI deck has no default density; give the closed region its gas, by an "
                 "[[initial]] table with a pressure and a temperature");
  }
  return true;
}

void check_energy(const Settings& settings, const Exchange& exchange, Findings& findings) {
  constexpr const char* mend =
      "no surface takes heat away, so there is no steady state; give one a temperature instead, or "
      "use [time]";
  const auto key_of = [&](int surface) {
    return settings.surface_key(surface,
                                settings.surfaces[surface].power.empty() ? "heat_flux" : "power");
  };
  if (!exchange.heat.holds(settings)) {
    findings.add(key_of(exchange.heat.surface),
                 fmt::format("the walls add a net heat of {:.6g} in unit time, and {}",
                             exchange.heat.net, mend));
  } else if (exchange.sliding >= 0) {
    findings.add(key_of(exchange.sliding),
                 fmt::format("the walls' motion heats the gas, and {}", mend));
  }
}

}  // namespace

void check_steady_state(const Settings& settings, const Region& region, Findings& findings) {
  std::vector<std::vector<Exchange>> exchanges(region.pockets.size(),
                                               std::vector<Exchange>(settings.gas.count()));
  for (int s = 0; s < settings.gas.count(); ++s) {
    region.sample(0, s, [&](const SurfaceSite& site, double /*time*/, const Conditions& given) {
      exchanges[site.pocket][s].add(region.surfaces[site.surface], site, given);
    });
  }
  if (findings.sound("gas.acceleration")) check_forces(settings, region, findings);
  for (std::size_t i = 0; i < exchanges.size(); ++i) {
    const Pocket& pocket = region.pockets[i];
    const Exchange& exchange = exchanges[i][0];
    bool has_gas = false;
    for (int s = 0; s < settings.gas.count(); ++s)
      has_gas = check_mass(settings, region, pocket, s, exchanges[i][s], findings) || has_gas;
    // A vacuum is an answer of sorts where a wall has a temperature to find.
    if (!has_gas && !exchange.radiates)
      findings.add("steady", fmt::format("the gas can only leave, so the steady state is a vacuum; "
                                         "give a face a pressure{}, or "
                                         "a surface an inflow; or follow the emptying with [time]",
                                         settings.gas.is_mixture() ? " with fractions" : ""));
    if (pocket.keeps[Contents::energy]) check_energy(settings, exchange, findings);
    if (pocket.has_only_mirrors && settings.has_simplices())
      findings.add("steady",
                   "every surface of the gas is a mirror, so nothing would stop it spinning; give "
                   "a wall some accommodation, or use [time]");
    if (settings.gas.collides()) continue;
    if (pocket.has_only_mirrors)
      findings.add("gas.model",
                   "with no collisions, no diffuse wall and no open face, any uniform state is "
                   "steady; add one of them, or use [time]");
    if (!exchange.has_friction && exchange.highest_held > exchange.lowest_held)
      findings.add(
          settings.surface_key(exchange.holder, "pressure"),
          "in free flight nothing here takes the force between the held pressures, so there "
          "is no steady state; add a wall, or use kind = \"open\"");
  }
}

// The stream already fixes each flux, so those at the wall leave the composition there open.
std::string overheld_shock_warning(const Settings& settings, const Region& region) {
  if (!settings.gas.is_mixture()) return {};
  std::vector<double> pushes(region.surfaces.size());  // rho u^2 - (5 / 3) p, into the gas
  std::vector<std::bitset<Composition::most>> drawn(region.surfaces.size());
  for (int s = 0; s < settings.gas.count(); ++s) {
    region.sample(0, s, [&](const SurfaceSite& site, double /*time*/, const Conditions& given) {
      const double speed = std::max(0.0, dot(given.velocity, site.normal));
      pushes[site.surface] +=
          site.area * given.density * (speed * speed - 5 * given.temperature / 3);
      if (given.inflow < 0 && given.sticking == 0) drawn[site.surface].set(s);
    });
  }
  const bool has_other_exit = std::ranges::count(region.surfaces, true, &Surface::takes_mass) > 1;
  for (std::size_t i = 0; i < drawn.size() && !has_other_exit && std::ranges::max(pushes) > 0;
       ++i) {
    if (drawn[i].count() < 2) continue;
    return settings.message(region.surfaces[i].key + '.' + region.surfaces[i].flow_key,
                            "behind a supersonic inflow, the fluxes of several components leave "
                            "their densities here open, and those may be far off. "
                            "Give one its flux, and the others sticking = 1 and a vapour_pressure, "
                            "as `rarefy example mixture-shock` does");
  }
  return {};
}

}  // namespace rarefy
