// From the deck's tables to the surfaces of a region.
#include "boxes/box_region.hpp"
#include "deck/problem.hpp"
#include "deck/surface_conditions.hpp"
#include "simplices/mesh_region.hpp"
#include "surfaces/cercignani_lampis_wall.hpp"
#include "surfaces/maxwell_wall.hpp"
#include "surfaces/mirror.hpp"
#include "surfaces/open_face.hpp"
#include "surfaces/pressure_face.hpp"
#include "surfaces/sticking_wall.hpp"
#include "surfaces/thermal_wall.hpp"

namespace rarefy {
namespace {

// Chooses a wall's law, and says what follows from it.
void give_wall_law(const SurfaceSettings& given, const std::vector<SurfaceConditions>& of_species,
                   Surface& wall) {
  bool is_maxwell = true;
  bool passes_gas = false;
  wall.emits = wall.takes_slip = false;
  for (std::size_t s = 0; s < of_species.size(); ++s) {
    const SurfaceConditions& keys = of_species[s];
    const Formula& normal = keys.accommodation.formula;
    const Formula& tangential =
        given.scatters_by_cercignani_lampis() ? keys.tangential_accommodation.formula : normal;
    is_maxwell = is_maxwell && (&tangential == &normal || (normal.is(1) && tangential.is(1)) ||
                                (normal.is(0) && tangential.is(0)));
    wall.takes_species[s] = !keys.sticking.formula.is(0);
    passes_gas = passes_gas || wall.takes_species[s] || !keys.flow.formula.is(0);
    wall.takes_slip = wall.takes_slip || passes_gas || !tangential.is(0);
    wall.emits = wall.emits || wall.takes_slip || !normal.is(0) || !keys.emissivity.formula.is(0);
    wall.reflects =
        wall.reflects || (!normal.is(1) && !tangential.is(1) && !keys.sticking.formula.is(1));
  }
  wall.takes_mass = wall.takes_species.any();
  wall.is_thermal = given.is_thermal() && wall.emits;
  wall.takes_energy = wall.emits && (!wall.is_thermal || !of_species[0].emissivity.formula.is(0));
  if (wall.is_thermal && given.power.empty() && of_species.size() > 1)
    wall.joint = &Conditions::temperature;

  wall.law = std::make_shared<MaxwellWall>();
  if (!wall.emits) wall.law = std::make_shared<Mirror>();
  if (!is_maxwell) wall.law = std::make_shared<CercignaniLampisWall>();
  if (wall.takes_mass || (passes_gas && !is_maxwell))
    wall.law = std::make_shared<StickingWall>(wall.law);
  if (wall.is_thermal)
    wall.law = std::make_shared<ThermalWall>(wall.law, !given.power.empty(), wall.joint != nullptr);
}

// Whether a face holds a constant pressure, some other surface draws gas, and none could push it
// back.
bool is_sole_source(const Settings& settings, const Formulary& formulary, std::size_t face) {
  const auto constant = [&](const std::string& text, double otherwise) {
    if (text.empty()) return otherwise;
    const Formula formula = formulary.compile(text);
    return formula.variables().empty() ? formula({}) : NAN;
  };
  const double own = constant(settings.surfaces[face].amount.pressure, NAN);
  bool is_drawn = false;
  for (const SurfaceSettings& other : settings.surfaces) {
    const double pressure =
        other.amount.text().empty()
            ? constant(other.vapour_pressure, 0)
            : constant(other.amount.pressure, other.amount.text() == "0" ? 0 : NAN);
    const double flow = constant(other.total_flow().second, other.mass_flux == "0" ? 0 : NAN);
    if (!(pressure <= own && flow <= 0)) return false;
    const bool absorbs =
        !other.amount.text().empty() || !other.sticking.empty() || !other.pumping_speed.empty();
    is_drawn = is_drawn || flow < 0 || (absorbs && pressure < own);
  }
  return is_drawn;
}

Surface surface_of(const Settings& settings, const Formulary& formulary, std::size_t index,
                   const std::shared_ptr<const double>& area) {
  const SurfaceSettings& given = settings.surfaces[index];
  Surface surface;
  if (!given.given) return surface;
  std::vector<SurfaceConditions> keys;
  keys.reserve(settings.gas.components.size());
  for (int s = 0; s < settings.gas.count(); ++s)
    keys.emplace_back(settings, formulary, index, s, area);
  surface.name = settings.surface_name(index);
  surface.key = settings.surface_key(index);
  surface.kind = given.kind;
  surface.conditions = [each = std::make_shared<const std::vector<SurfaceConditions>>(keys)](
                           const Vector3& at, const Vector3& normal, double time, int species) {
    return (*each)[species](at, normal, time);
  };
  const char* const flow_key = given.total_flow().first;
  if (flow_key != nullptr) surface.flow_key = flow_key;
  switch (given.kind) {
    case SurfaceKind::wall: give_wall_law(given, keys, surface); break;
    case SurfaceKind::open:
      surface.law = std::make_shared<OpenFace>();
      surface.takes_mass = true;
      break;
    case SurfaceKind::pressure:
      surface.law = std::make_shared<PressureFace>(flow_key != nullptr,
                                                   is_sole_source(settings, formulary, index));
      surface.takes_mass = flow_key == nullptr;
      if (settings.gas.is_mixture() && given.fractions.empty() && surface.takes_mass &&
          given.amount.pressure != "0")
        surface.joint = &Conditions::pressure;
      break;
    case SurfaceKind::symmetry:
      surface.law = std::make_shared<Mirror>();
      surface.reflects = true;
      surface.emits = surface.takes_slip = surface.takes_energy = false;
  }

  if (given.kind != SurfaceKind::wall && surface.takes_mass) surface.takes_species.set();
  for (const std::string& text : given.formulas()) {
    const std::string variables = formulary.compile(text).variables();
    surface.varies = surface.varies || variables.find('t') != std::string::npos;
    surface.varies_in_space =
        surface.varies_in_space || variables.find_first_of("xyz") != std::string::npos;
  }
  if (!surface.varies && !surface.varies_in_space) return surface;
  const Landmarks landmarks(formulary, settings.definitions, given.formulas());
  surface.events = events_of(settings, landmarks);
  surface.landmarks = [landmarks](int axis, const Vector3& start, double time, double end,
                                  int steps) {
    return landmarks.along(axis, {start[0], start[1], start[2], time}, end, steps);
  };
  return surface;
}

}  // namespace

int group_of(const Settings& settings, int surface) {
  const auto has_total = [](const SurfaceSettings& one) {
    return one.total_flow().first != nullptr || !one.pumping_speed.empty() || !one.power.empty();
  };
  for (auto i = static_cast<int>(settings.boundaries);
       i < surface && has_total(settings.surfaces[surface]); ++i) {
    if (settings.surfaces[i].name == settings.surfaces[surface].name &&
        has_total(settings.surfaces[i]))
      return i;
  }
  return surface;
}

std::shared_ptr<const Region> region_of(const Settings& settings) {
  const Formulary formulary(settings.definitions);
  std::vector<Surface> surfaces;
  const auto areas = std::make_shared<std::vector<double>>(settings.surfaces.size());
  for (int i = 0; i < std::ssize(settings.surfaces); ++i) {
    const int group = group_of(settings, i);
    surfaces.push_back(surface_of(settings, formulary, i, {areas, &(*areas)[group]}));
    surfaces.back().group = group;
  }
  std::shared_ptr<Region> region;
  if (settings.grid.mesh) {
    region = std::make_shared<MeshRegion>(settings.grid, std::move(surfaces));
  } else {
    region = std::make_shared<BoxRegion>(settings.grid, std::move(surfaces));
  }
  for (std::size_t i = 0; i < areas->size(); ++i)
    (*areas)[region->surfaces[i].group] += region->areas[i];
  return region;
}

}  // namespace rarefy
