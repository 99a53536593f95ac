#include "initial/sources.hpp"

#include <fmt/format.h>

#include <utility>

#include "deck/component_formulas.hpp"
#include "initial/data_file.hpp"

namespace rarefy {

std::vector<std::string> read_components(const Settings& settings, const PointSelection& points,
                                         Findings& findings, const KeepGaussian& keep) {
  const Grid& grid = settings.grid;
  std::vector<std::array<bool, 3>> reported(settings.initial.size());
  const auto visit = [&](std::size_t component, Index point, const Gaussian<double>& gaussian) {
    if (grid.is_solid(point)) return;
    const auto check = [&](Quantity quantity, double value) {
      if (is_admissible(quantity, value, settings.initial.size())) return;
      if (std::exchange(reported[component][static_cast<int>(quantity)], true)) return;
      const Component& source = settings.initial[component];
      const bool from_file = source.kind == ComponentKind::file;
      findings.add(component_key(component, from_file ? "file" : name_of(quantity)),
                   (from_file ? source.file + ": " : "") +
                       explain_inadmissible(quantity, value, grid, point));
    };
    check(Quantity::density, gaussian.density);
    for (const double value : gaussian.velocity) check(Quantity::velocity, value);
    for (const double value : gaussian.temperature) check(Quantity::temperature, value);
    if (!points.sample) return keep(component, point - points.first_point, gaussian);
    const Index index = point / points.sample->gap;
    if (index < points.count && points.sample->point(index) == point)
      keep(component, index, gaussian);
  };

  const Index count = points.sample ? grid.size() : points.count;
  const Formulary formulary(settings.definitions);
  std::vector<std::pair<std::size_t, ComponentFormulas>> formulas;
  std::vector<std::string> warnings;
  for (std::size_t component = 0; component < settings.initial.size(); ++component) {
    const Component& source = settings.initial[component];
    if (source.kind == ComponentKind::maxwellian)
      formulas.emplace_back(component, ComponentFormulas(source, formulary));
    if (source.kind != ComponentKind::file) continue;
    const std::string key = component_key(component, "file");
    try {
      const std::string doubt = read_data_file(
          source.file, grid, points.first_point, count,
          [&](Index point, const Gaussian<double>& value) { visit(component, point, value); });
      if (!doubt.empty()) warnings.push_back(settings.message(key, source.file + ": " + doubt));
    } catch (const std::runtime_error& error) {
      findings.add(key, source.file + ": " + error.what());
    }
  }

  const bool sample_only = points.sample && is_too_large_to_check(settings);
  for (Index i = 0; !formulas.empty() && i < (sample_only ? points.count : count); ++i) {
    const Index point = sample_only ? points.sample->point(i) : points.first_point + i;
    const Vector3 position = grid.position(point);
    for (const auto& [component, gaussian] : formulas) visit(component, point, gaussian(position));
  }
  return warnings;
}

}  // namespace rarefy
