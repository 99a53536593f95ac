#include <fmt/format.h>

#include <cmath>

#include "deck/checks.hpp"
#include "deck/problem.hpp"

namespace rarefy {
namespace {

// Gives the keys that have failed harmless values, so that the others can be evaluated.
Settings without_faulty_surface_keys(Settings settings, const Findings& findings) {
  for (std::size_t i = 0; i < settings.surfaces.size(); ++i) {
    SurfaceSettings& surface = settings.surfaces[i];
    const SurfaceSettings usual;
    const auto failed = [&](const char* leaf) {
      return !findings.sound(settings.surface_key(i, leaf));
    };
    if (failed("kind")) surface.kind = SurfaceKind::open;  // which allows any velocity
    if (failed("temperature")) surface.temperature = usual.temperature;
    if (failed("velocity")) surface.velocity = usual.velocity;
    if (failed("accommodation")) surface.accommodation = usual.accommodation;
    if (failed("mass_flux")) surface.mass_flux = "1";  // which does too
    SurfaceSettings::for_each_optional(surface, [&](const char* leaf, std::string& text) {
      if (failed(leaf)) text.clear();
    });
    std::erase_if(surface.lists, [&](const auto& list) { return failed(list.first.c_str()); });
    if (failed("fractions")) surface.fractions.clear();
    if (failed(surface.amount.leaf())) surface.amount = {"1", "", ""};
  }
  return settings;
}

// A law stops at its first impossible value, so each pass finds one more.
void check_surface_values(const Settings& settings, Findings& findings) {
  try {
    const auto region = region_of(without_faulty_surface_keys(settings, findings));
    for (int s = 0; s < settings.gas.count(); ++s)
      region->sample(settings.time.end, s, [](const SurfaceSite&, double, const Conditions&) {});
  } catch (const ImpossibleValue& error) {
    if (findings.failed(error.key)) return;
    findings.add(error.key, error.reason);
    constexpr std::size_t most_passes = 100;
    if (findings.messages.size() < most_passes) check_surface_values(settings, findings);
  }
}

// That of the deck, for one of those of the Conditions.
const char* key_for(const SurfaceSettings& surface, const char* usual) {
  const std::string_view key = usual;
  if (key == "density") return surface.amount.leaf();
  if (key == "pressure" && surface.kind == SurfaceKind::wall) return "vapour_pressure";
  return key == "accommodation" && surface.scatters_by_cercignani_lampis() ? "normal_accommodation"
                                                                           : usual;
}

void warn_of_unresolved_surfaces(Settings& settings, const Region& region) {
  std::set<std::string> told;
  for (int i = 0; i < std::ssize(region.surfaces); ++i) {
    const Surface& surface = region.surfaces[i];
    if (!surface.varies_in_space) continue;
    for (const double time : surface.telling_times(settings.time.end)) {
      std::vector<Region::Unresolved> found;
      for (int s = 0; s < settings.gas.count(); ++s)
        std::ranges::copy(region.unresolved(i, time, s), std::back_inserter(found));
      for (const auto& [leaf, position] : found) {
        const std::string key = settings.surface_key(i, key_for(settings.surfaces[i], leaf));
        if (!settings.places.contains(key) || !told.insert(key).second) continue;
        settings.warnings.push_back(settings.message(
            key,
            fmt::format("it varies faster than the grid can follow,{}. Its total is kept, but is "
                        "spread over an element; refine the grid there{}",
                        settings.grid.describe(position),
                        settings.has_mesh_files() ? "" : " with space.edges")));
      }
    }
  }
}

void check_totals(const Settings& settings, const Region& region, Findings& findings) {
  std::vector<double> areas(region.areas.size());
  for (std::size_t i = 0; i < areas.size(); ++i) areas[region.surfaces[i].group] += region.areas[i];
  for (std::size_t i = 0; i < areas.size(); ++i) {
    const Surface& surface = region.surfaces[i];
    const SurfaceSettings& given = settings.surfaces[i];
    for (const char* const leaf : {"mass_flow", "throughput", "sccm", "pumping_speed", "power"}) {
      if (areas[surface.group] == 0 && settings.places.contains(settings.surface_key(i, leaf)))
        findings.add(settings.surface_key(i, leaf),
                     "solids cover all of this surface; uncover some, or remove the key");
    }
    if (given.is_thermal() && !surface.emits)
      findings.add(
          settings.surface_key(i, given.power.empty() ? "heat_flux" : "power"),
          "a wall with no accommodation is adiabatic, and has no temperature of its own; remove "
          "this key, or give the wall some accommodation");
  }
}

void check_center(const Settings& settings, const Region& region, Findings& findings) {
  for (int axis = 0; axis < 3 && settings.velocity.center; ++axis) {
    if ((*settings.velocity.center)[axis] == 0 || !region.needs_frame_at_rest(axis)) continue;
    findings.add(
        "velocity.center",
        fmt::format("its {} component must be 0, because {}; make it so, or leave the key out",
                    "xyz"[axis],
                    settings.has_simplices() ? "a mesh's directions start from rest"
                                             : "a surface reflects along that axis"));
  }
}

}  // namespace

void reconcile_surfaces(const GivenKeys& given, Settings& settings, Findings& findings) {
  for (int i = 0; i < std::ssize(settings.surfaces); ++i) {
    SurfaceSettings& surface = settings.surfaces[i];
    const auto key = [&settings, i](const char* leaf) { return settings.surface_key(i, leaf); };
    if (surface.is_thermal() && !given.contains(key("temperature"))) surface.temperature.clear();
    if (!surface.given || !findings.sound(settings.surface_key(i))) continue;
    if (surface.kind == SurfaceKind::pressure && surface.amount.pressure.empty() &&
        surface.total_flow().first == nullptr)
      findings.add(key("pressure"),
                   fmt::format("this key is required; give it, or {} instead",
                               settings.gas.is_si ? "mass_flow, throughput or sccm" : "mass_flow"));
    for (const char* const leaf : {"pumping_speed", "throughput"}) {
      if (!surface.is_thermal() || !given.contains(key(leaf))) continue;
      findings.add(
          key(leaf),
          fmt::format("it needs the surface's temperature, which {} leaves open; give {} instead",
                      surface.power.empty() ? "heat_flux" : "power",
                      *leaf == 'p' ? "sticking" : "mass_flow or sccm"));
    }
    const int group = group_of(settings, i);
    const auto totals = [](const SurfaceSettings& one) {
      const auto speeds = one.lists.find("pumping_speed");
      return std::tuple(one.mass_flow, one.throughput, one.sccm, one.pumping_speed, one.power,
                        speeds != one.lists.end() ? speeds->second : std::vector<std::string>());
    };
    if (totals(surface) != totals(settings.surfaces[group]))
      findings.add(
          key("name"),
          fmt::format(
              "{} has this name too, and another total flow, pumping_speed or power. A total "
              "is for the whole surface: give both the same, or different names",
              settings.surface_key(group)));
  }
}

void check_surfaces(Settings& settings, Findings& findings) {
  check_surface_values(settings, findings);
  if (!findings.sound("boundary") || !findings.sound("solid")) return;
  const std::shared_ptr<const Region> region = region_of(settings);
  check_totals(settings, *region, findings);
  try {
    check_center(settings, *region, findings);
    warn_of_unresolved_surfaces(settings, *region);
    if (settings.is_steady) check_steady_state(settings, *region, findings);
    if (settings.is_steady) settings.warn(overheld_shock_warning(settings, *region));
  } catch (const ImpossibleValue& error) {
    findings.add(error.key, error.reason);
  }
}

}  // namespace rarefy
