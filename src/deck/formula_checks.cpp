#include <fmt/core.h>

#include <cmath>

#include "deck/checks.hpp"
#include "deck/component_formulas.hpp"

namespace rarefy {
namespace {

constexpr Index sampled_points = 4096;
constexpr int sampled_times = 1000;

void check_knudsen(const Settings& settings, const Formulary& formulary, Findings& findings) {
  if (!findings.sound("gas.knudsen")) return;
  const Formula knudsen = formulary.compile(settings.gas.knudsen);
  for (int i = 0; i <= sampled_times; ++i) {
    const double time = settings.time.end * i / sampled_times;
    const double value = knudsen({}, time);
    if (value > 0 && std::isfinite(value)) continue;
    return findings.add(
        "gas.knudsen",
        fmt::format("it is {:.6g}{}; it must be finite and positive (for no collisions, set "
                    "gas.model = \"none\")",
                    value, knudsen.variables().empty() ? "" : fmt::format(" at t = {:.6g}", time)));
  }
}

void check_field(const Formula& formula, Quantity quantity, const std::string& key,
                 Settings& settings, Findings& findings) {
  const Grid& grid = settings.grid;
  for (const char variable : formula.variables()) {
    if (variable - 'x' < grid.dimensions) continue;
    return findings.add(key, fmt::format("it uses {}, but the grid has no {} axis; give "
                                         "space.points and space.length {} entries",
                                         variable, variable, variable - 'x' + 1));
  }

  const GridSample sample(grid, formula.variables().empty() ? 1 : sampled_points);
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  for (Index i = 0; i < sample.count; ++i) {
    const double value = formula(grid.position(sample.point(i)));
    if (!is_admissible(quantity, value, settings.initial.size())) {
      return findings.add(key, explain_inadmissible(quantity, value, grid, sample.point(i)));
    }
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
  }

  const double noticeable = 1e-3 * (highest - lowest) + 1e-10 * (1 + std::abs(highest));
  for (const char variable : formula.variables()) {
    const int axis = variable - 'x';
    for (Index i = 0; i < sample.count; i += 1 + sample.count / 509) {
      Vector3 position = grid.position(sample.point(i));
      position[axis] = 0;
      const double start = formula(position);
      position[axis] = grid.length[axis];
      if (std::abs(formula(position) - start) <= noticeable) continue;
      settings.warnings.push_back(settings.message(
          key, fmt::format("it is not periodic: {:.6g} at {} = 0 but {:.6g} at {} = {}. The jump "
                           "will ring; match the formula to space.length",
                           start, variable, formula(position), variable, position[axis])));
      return;
    }
  }
}

}  // namespace

void check_formulas(Settings& settings, Findings& findings) {
  const Formulary formulary(settings.definitions);
  check_knudsen(settings, formulary, findings);
  if (!findings.sound("space")) return;
  for (std::size_t i = 0; i < settings.initial.size(); ++i) {
    const Component& component = settings.initial[i];
    if (component.kind != ComponentKind::maxwellian) continue;
    const auto check = [&](Quantity quantity, const std::vector<std::string>& texts) {
      const std::string key = component_key(i, name_of(quantity));
      for (const std::string& text : texts) {
        if (text.empty() || !findings.sound(key)) continue;
        check_field(formulary.compile(text), quantity, key, settings, findings);
      }
    };
    check(Quantity::density, {component.density});
    check(Quantity::velocity, component.velocity);
    check(Quantity::temperature, component.temperature);
  }
}

}  // namespace rarefy
