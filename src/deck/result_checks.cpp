// Checks of [results] and [[probe]].
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "deck/checks.hpp"
#include "deck/problem.hpp"
#include "deck/text.hpp"
#include "geometry/roles.hpp"
#include "grid/interpolation.hpp"

namespace rarefy {
namespace {

void check_probes(const Settings& settings, Findings& findings) {
  if (settings.probes.empty()) return;
  if (settings.grid.homogeneous())
    return findings.add("probe", "it has no meaning without [space]; remove it");
  const PointInterpolation interpolation(settings.grid);
  std::set<std::string> names;
  for (std::size_t i = 0; i < settings.probes.size(); ++i) {
    const ProbeSettings& probe = settings.probes[i];
    if (!names.insert(probe.name).second)
      findings.add(fmt::format("probe[{}].name", i), "another probe has it; give each its own");
    for (const auto& [leaf, place] :
         {std::pair("at", probe.at), {"from", probe.from}, {"to", probe.to}}) {
      if (place.empty() || std::ssize(place) == settings.grid.dimensions) continue;
      return findings.add(
          fmt::format("probe[{}].{}", i, leaf),
          fmt::format("give one coordinate for each axis: {}", settings.grid.dimensions));
    }
    if (std::ranges::any_of(probe.positions(), [&](const Vector3& position) {
          return interpolation.in_gas(position).has_value();
        }))
      continue;
    findings.add(fmt::format("probe[{}].{}", i, probe.is_line() ? "from" : "at"),
                 fmt::format("there is no gas{}{}; move it, and give it in the deck's units",
                             settings.grid.describe(probe.positions()[0]),
                             probe.is_line() ? ", or anywhere along the line" : ""));
  }
}

template <class Suits>
void check_names(const Region& region, const std::string& key,
                 const std::vector<std::string>& given, const char* kind, const Suits& suits,
                 Findings& findings) {
  std::set<std::string> allowed;
  for (std::size_t i = 0; i < region.surfaces.size(); ++i) {
    if (region.areas[i] > 0 && suits(region.surfaces[i])) allowed.insert(region.surfaces[i].name);
  }
  for (const std::string& name : given) {
    if (!allowed.contains(name))
      findings.add(key, fmt::format("{} is no {}; {}{}", excerpt(name), kind,
                                    allowed.empty() ? "the deck has none, so remove the key"
                                                    : "choose among ",
                                    fmt::join(allowed, ", ")));
    if (std::ranges::count(given, name) > 1)
      findings.add(key, fmt::format("{} is given twice; name another", excerpt(name)));
  }
}

}  // namespace

void check_results(const Settings& settings, Findings& findings) {
  check_probes(settings, findings);
  const ResultSettings& given = settings.results;
  if (given.between.empty() && given.body.empty() && !given.area && !given.copies) return;
  if (!settings.has_elements()) return;  // an override has superseded them
  const std::shared_ptr<const Region> region = region_of(settings);
  check_names(*region, "results.between", given.between, "open or pressure face", is_opening,
              findings);
  check_names(
      *region, "results.body", given.body, "wall",
      [](const Surface& surface) { return surface.kind == SurfaceKind::wall; }, findings);
  if (!findings.sound("results")) return;
  const Roles roles(*region, settings.gas.composition(), settings.is_steady ? 0 : settings.time.end,
                    given.between);
  if (!given.body.empty() && !roles.stream)
    findings.add("results.body",
                 "drag needs a stream; give all open faces but vacuums the same moving gas");
  const char* const unused =
      "no result uses it; that needs a stream, openings at two pressures, or results.between";
  if (given.area && !roles.has_two_ends && !roles.stream) findings.add("results.area", unused);
  if (given.copies && !roles.has_two_ends && !roles.stream && !roles.has_exhaust)
    findings.add("results.copies", unused);
}

}  // namespace rarefy
