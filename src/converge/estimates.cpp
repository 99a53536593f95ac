#include "converge/estimates.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>
#include <sstream>

#include "io/compare.hpp"
#include "io/folder.hpp"
#include "io/surface_tables.hpp"
#include "run/report.hpp"

namespace rarefy {
namespace {

// The largest over the snapshots, for each field.
std::vector<double> largest(const std::vector<Comparison>& comparisons,
                            std::vector<double> Comparison::Quantity::*squares) {
  std::vector<double> roots(comparisons.at(0).quantities.size());
  for (const Comparison& comparison : comparisons) {
    for (std::size_t i = 0; i < roots.size(); ++i) {
      const std::vector<double>& parts = comparison.quantities[i].*squares;
      roots[i] = std::max(roots[i], std::sqrt(std::reduce(parts.begin(), parts.end())));
    }
  }
  return roots;
}

Summary summary_in(const Path& folder) {
  const std::optional<Summary> summary = read_summary(folder / summary_name);
  if (!summary) throw RunError(fmt::format("cannot read {}", (folder / summary_name).string()));
  return *summary;
}

std::vector<SurfaceReport> loads_in(const Path& folder) {
  return summary_in(folder).surfaces.value_or(std::vector<SurfaceReport>());
}

std::string probe_column(const ProbeReading& probe, const std::string& field) {
  return fmt::format("probe_{}_{}", probe.name, field);
}

// Mass, momentum and energy at the end: five columns of the last row of the history.
Invariants integrals_in(const Path& folder) {
  constexpr int columns_before = 6;
  const std::string history = read_text(folder / history_name);
  std::istringstream row(history.substr(history.rfind('\n', history.size() - 2) + 1));
  for (int i = 0; i < columns_before; ++i) row.ignore(std::ssize(history), ',');
  Invariants integrals{};
  for (double& value : integrals) (row >> value).ignore();
  if (!row) throw RunError(fmt::format("cannot read {}", (folder / history_name).string()));
  return integrals;
}

}  // namespace

std::size_t Estimates::Row::worst() const {
  std::size_t index = 0;
  for (std::size_t i = 1; i < effects.size(); ++i) {
    if (effects[i] > effects[index] || std::isnan(effects[index])) index = i;
  }
  return index;
}

Estimates::Estimates(const Settings& settings, const Path& base,
                     const std::array<Refinement, 4>& refinements)
    : base_(base), refinements_(refinements) {
  std::array<double, 4> unknown{};
  for (std::size_t i = 0; i < unknown.size(); ++i)
    unknown[i] = refinements[i].overrides.empty() ? 0 : NAN;
  const std::vector<Comparison> itself = compare_runs(base, base);
  const std::vector<double> values = largest(itself, &Comparison::Quantity::values);
  const double density = values[0];
  const Composition composition = settings.gas.composition();
  const double mass_of_one = std::sqrt(composition.lightest() * composition.heaviest());
  const double speed = std::sqrt(settings.gas.gas_constant() * values[2] / mass_of_one);
  const double pressure = density * speed * speed;
  const std::array sizes{density, speed, values[2], pressure, pressure * speed};
  fields_ = values.size();
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Comparison::Quantity& quantity = itself[0].quantities[i];
    const bool is_fraction = quantity.field == "fraction";
    const double size = i < sizes.size()
                            ? sizes[i]
                            : (is_fraction ? std::max(values[i], 1e-20)
                                           : (quantity.components.empty() ? values[2] : speed));
    rows_.push_back({quantity.name, is_fraction ? "" : unit_of(settings, quantity.field), values[i],
                     size, unknown});
  }
  const auto first_fraction =
      std::ranges::find(itself[0].quantities, "fraction", &Comparison::Quantity::field) -
      itself[0].quantities.begin();
  const double arm = std::ranges::max(settings.grid.length);
  for (const SurfaceReport& load : loads_in(base)) {
    const double force = load.area * pressure;
    const SurfaceParts::Values typical =
        SurfaceParts::of({{"", 0, force / speed, {force, force, force}, force * speed},
                          pressure,
                          values[2],
                          scaled(force * arm, {1, 1, 1})});
    for (std::size_t i = 0; i < typical.size(); ++i) {
      const SurfaceParts::Part& part = SurfaceParts::list[i];
      rows_.push_back({load.name + '_' + part.name, unit_of(settings, part.unit),
                       SurfaceParts::of(load)[i], typical[i], unknown});
    }
    for (int s = 0; s < std::ssize(load.component_mass); ++s)
      rows_.push_back({load.name + "_mass_" + composition.species[s].name,
                       unit_of(settings, "surface_mass"), load.component_mass[s],
                       typical[0] * rows_[first_fraction + s].size, unknown});
  }
  const Invariants integrals = integrals_in(base);
  const double mass = integrals[0];
  rows_.push_back({"mass", unit_of(settings, "mass"), mass, mass, unknown});
  for (int axis = 0; axis < 3; ++axis) {
    rows_.push_back({fmt::format("momentum_{}", "xyz"[axis]), unit_of(settings, "momentum"),
                     integrals[1 + axis], mass * speed, unknown});
  }
  rows_.push_back({"energy", unit_of(settings, "energy"), integrals[4], integrals[4], unknown});
  add_results(settings, summary_in(base), unknown);
}

// Of a probe, only the first few fields are printed.
void Estimates::add_results(const Settings& settings, const Summary& summary,
                            const std::array<double, 4>& unknown) {
  constexpr std::size_t printed = 7;
  first_result_ = rows_.size();
  for (const Result& result : summary.results)
    rows_.push_back({result.name, unit_of(settings, result.name), result.value, 0, unknown});
  for (const ProbeReading& probe : summary.probes) {
    for (std::size_t i = 0; i < probe.values.size(); ++i) {
      const auto& [field, value] = probe.values[i];
      std::string unit;
      for (std::size_t end = field.size(); end != std::string::npos && unit.empty();
           end = field.rfind('_', end - 1))
        unit = unit_of(settings, field.substr(0, end));
      rows_.push_back(
          {probe_column(probe, field), unit, value, i < printed ? 0 : HUGE_VAL, unknown});
    }
  }
}

void Estimates::add(std::size_t refinement, const Path& folder) {
  auto row = rows_.begin();
  for (const double change :
       largest(compare_runs(base_, folder), &Comparison::Quantity::differences))
    (row++)->effects[refinement] = change;
  const auto compare = [&](const auto& values) {
    for (const double value : values) {
      row->effects[refinement] = std::abs(value - row->value);
      ++row;
    }
  };
  for (const SurfaceReport& load : loads_in(folder)) {
    compare(SurfaceParts::of(load));
    compare(load.component_mass);
  }
  compare(integrals_in(folder));
  const Summary summary = summary_in(folder);
  const auto compare_named = [&](const std::string& name, double value) {
    for (Row& own : std::span(rows_).subspan(first_result_)) {
      if (own.name == name) own.effects[refinement] = std::abs(value - own.value);
    }
  };
  for (const Result& result : summary.results) compare_named(result.name, result.value);
  for (const ProbeReading& probe : summary.probes) {
    for (const auto& [field, value] : probe.values)
      compare_named(probe_column(probe, field), value);
  }
}

std::string Estimates::csv() const {
  std::string text = "quantity,value,error";
  for (const Refinement& refinement : refinements_) text += ',' + refinement.cause;
  text += ",refine,unit\n";
  for (const Row& row : rows_) {
    text += fmt::format("{},{},{:.4e},{:.4e},{},{}\n", csv_cell(row.name), row.value, row.error(),
                        fmt::join(row.effects, ","),
                        row.error() == 0 ? "" : refinements_[row.worst()].cause,
                        row.unit.empty() ? "" : row.unit.substr(1));
  }
  return text;
}

// Loads that vanish, such as the mass through a wall, are left to the file.
std::string Estimates::report() const {
  std::size_t width = 11;
  for (const Row& row : rows_) width = std::max(width, row.name.size());
  std::string text = fmt::format("{:<{}}{:>14}{:>10}  from", "Quantity", width, "value", "error");
  for (const Refinement& refinement : refinements_)
    text += fmt::format("{:>{}}", refinement.cause,
                        std::max<std::size_t>(9, refinement.cause.size()) + 1);
  Row overall{};
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const Row& row = rows_[i];
    for (std::size_t j = 0; j < row.effects.size() && i < fields_; ++j)
      overall.effects[j] = std::fmax(overall.effects[j], row.effects[j] / row.size);
    if (i >= fields_ && !(std::abs(row.value) > 1e-9 * row.size)) continue;
    text +=
        fmt::format("\n{:<{}}{:>14.6g}{:>10.1e}      ", row.name, width, row.value, row.error());
    for (std::size_t j = 0; j < row.effects.size(); ++j)
      text += fmt::format("{:>{}.1e}", row.effects[j],
                          std::max<std::size_t>(9, refinements_[j].cause.size()) + 1);
    text += row.unit;
  }
  text +=
      "\nA field's value and error are root mean squares, at their largest over the snapshots.\n";
  const Refinement& worst = refinements_[overall.worst()];
  if (overall.error() < 1e-13) return text + "No refinement changes the fields beyond round-off.";
  return text + fmt::format("Most of the fields' error is from the {}: to reduce it, {}.",
                            worst.cause, worst.advice);
}

}  // namespace rarefy
