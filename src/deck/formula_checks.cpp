#include <fmt/format.h>

#include <cmath>

#include "deck/checks.hpp"
#include "deck/component_formulas.hpp"
#include "deck/keys.hpp"

namespace rarefy {
namespace {

constexpr Index sampled_points = 4096;
constexpr int sampled_times = 1000;

void check_knudsen(const Settings& settings, const Formulary& formulary, Findings& findings) {
  const bool by_path = !settings.gas.mean_free_path.empty();
  const char* const key = by_path ? "gas.mean_free_path" : "gas.knudsen";
  if (!findings.sound(key)) return;
  const Formula knudsen =
      formulary.compile(by_path ? settings.gas.mean_free_path : settings.gas.knudsen);
  for (int i = 0; i <= sampled_times; ++i) {
    const double time = settings.time.end * i / sampled_times;
    const double value = knudsen({}, time);
    if (value > 0 && std::isfinite(value)) continue;
    return findings.add(
        key,
        fmt::format("it is {:.6g}{}; it must be finite and positive (for no collisions, set "
                    "gas.model = \"none\")",
                    value, knudsen.variables().empty() ? "" : fmt::format(" at t = {:.6g}", time)));
  }
}

// A formula may use only the axes that the grid has, and the time only if there is one.
void check_variables(Settings& settings, const Formulary& formulary, Findings& findings) {
  for (const Key& key : keys_of(settings)) {
    if (!key.formulas || !key.applies() || findings.failed(key.name)) continue;
    for (const std::string& text : key.formulas()) {
      const Formula formula = formulary.compile(text);
      if (settings.is_steady && formula.uses('t'))
        findings.add(
            key.name,
            "it depends on t, which a steady deck does not have; remove that, or use [time]");
      for (int axis = settings.grid.dimensions; axis < 3 && findings.sound("space"); ++axis) {
        if (!formula.uses("xyz"[axis])) continue;
        if (settings.has_simplices())
          findings.add(key.name,
                       "it uses z, but nothing depends on that in this geometry; use x and y");
        findings.add(key.name, fmt::format("it uses {0}, but the grid has no {0} axis; give "
                                           "space.{2} and space.length {1} entries",
                                           "xyz"[axis], axis + 1,
                                           settings.has_elements() ? "elements" : "points"));
      }
    }
  }
}

struct FieldFormula {
  Formula formula;
  GasField quantity;
  std::string key;
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  bool failed = false;
};

std::vector<FieldFormula> initial_formulas(const Settings& settings, const Formulary& formulary,
                                           Findings& findings) {
  std::vector<FieldFormula> fields;
  for (std::size_t i = 0; i < settings.initial.size(); ++i) {
    const Component& component = settings.initial[i];
    if (component.kind != ComponentKind::maxwellian) continue;
    const auto add = [&](GasField quantity, const std::vector<std::string>& texts) {
      const std::string key = component_key(
          i, quantity == GasField::density ? component.amount.leaf() : name_of(quantity));
      for (const std::string& text : texts) {
        if (!text.empty() && findings.sound(key))
          fields.push_back({formulary.compile(text), quantity, key});
      }
    };
    add(GasField::density, {component.amount.text()});
    add(GasField::velocity, component.velocity);
    add(GasField::temperature, component.temperature);
    add(GasField::fractions, component.fractions);
    if (!component.internal_temperature.empty())
      add(GasField::internal_temperature, {component.internal_temperature});
  }
  for (const std::string& text : settings.gas.acceleration) {
    if (findings.sound("gas.acceleration"))
      fields.push_back({formulary.compile(text), GasField::acceleration, "gas.acceleration"});
  }
  return fields;
}

void check_values(std::vector<FieldFormula>& fields, const Settings& settings, Findings& findings) {
  const Grid& grid = settings.grid;
  const GridSample sample(grid, sampled_points);
  for (Index i = 0; i < sample.count; ++i) {
    if (grid.is_solid(sample.point(i))) continue;
    const Vector3 position = grid.position(sample.point(i));
    for (FieldFormula& field : fields) {
      const double value = field.formula(position);
      field.lowest = std::min(field.lowest, value);
      field.highest = std::max(field.highest, value);
      if (field.failed || is_admissible(field.quantity, value, settings.initial.size())) continue;
      field.failed = true;
      findings.add(field.key, explain_inadmissible(field.quantity, value, grid, sample.point(i)));
    }
  }
}

void check_fractions(const Settings& settings, const Formulary& formulary, Findings& findings) {
  const GridSample sample(settings.grid, sampled_points);
  for (std::size_t i = 0; i < settings.initial.size(); ++i) {
    const std::string key = component_key(i, "fractions");
    if (!settings.gas.is_mixture() || !findings.sound(key)) continue;
    const Fractions fractions(settings, formulary, key, settings.initial[i].fractions);
    try {
      for (Index j = 0; j < sample.count; ++j) {
        if (!settings.grid.is_solid(sample.point(j)))
          static_cast<void>(fractions(settings.grid.position(sample.point(j))));
      }
    } catch (const ImpossibleValue& error) {
      findings.add(error.key, error.reason);
    }
  }
}

// A jump counts against the formula's own range and size. The size is taken between the points too,
// for a formula that vanishes on all of them.
void warn_of_jumps(std::vector<FieldFormula> fields, Settings& settings) {
  const Grid& grid = settings.grid;
  const GridSample sample(grid, sampled_points);
  const Vector3 between{0.381966 * grid.length[0], 0.414214 * grid.length[1],
                        0.732051 * grid.length[2]};
  std::vector<double> noticeable;
  for (const FieldFormula& field : fields) {
    const double size = std::fmax(std::abs(field.highest), std::abs(field.formula(between)));
    noticeable.push_back(1e-3 * (field.highest - field.lowest) + 1e-10 * size);
  }
  std::vector<double> starts(fields.size());
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    for (Index i = 0; i < sample.count; i += 1 + sample.count / 509) {
      Vector3 position = grid.position(sample.point(i));
      position[axis] = 0;
      for (std::size_t j = 0; j < fields.size(); ++j) starts[j] = fields[j].formula(position);
      position[axis] = grid.length[axis];
      for (std::size_t j = 0; j < fields.size(); ++j) {
        const double end = fields[j].formula(position);
        if (fields[j].failed || std::abs(end - starts[j]) <= noticeable[j]) continue;
        fields[j].failed = true;
        settings.warnings.push_back(settings.message(
            fields[j].key,
            fmt::format("it is not periodic: {0:.6g} at {1} = 0 but {2:.6g} at {1} = {3}. The jump "
                        "will ring; match the formula to space.length",
                        starts[j], "xyz"[axis], end, position[axis])));
      }
    }
  }
}

}  // namespace

void check_formulas(Settings& settings, Findings& findings) {
  const Formulary formulary(settings.definitions);
  check_variables(settings, formulary, findings);
  check_knudsen(settings, formulary, findings);
  if (!findings.sound("space")) return;
  check_fractions(settings, formulary, findings);
  std::vector<FieldFormula> fields = initial_formulas(settings, formulary, findings);
  check_values(fields, settings, findings);
  if (!settings.has_elements()) warn_of_jumps(fields, settings);
}

}  // namespace rarefy
