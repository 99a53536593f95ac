#include "run/probes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/surface_tables.hpp"

namespace rarefy {

Probes::Probes(const Settings& settings, const Domain& domain)
    : settings_(settings),
      domain_(domain),
      interpolation_(domain.grid),
      fields_(macroscopic_fields(settings.gas.composition())),
      columns_{"pressure", "mach"} {
  for (const StoredField& field : fields_) {
    for (int s = 0; s < (field.is_by_species ? settings.gas.count() : 1); ++s) {
      const std::string name =
          field.name + (field.is_by_species ? '_' + settings.gas.components[s].name : "");
      if (field.components.empty()) columns_.push_back(name);
      for (const std::string& part : field.components)
        columns_.push_back(fmt::format("{}_{}", name, part));
    }
  }
}

std::string Probes::header() const {
  std::string text = "step,time,probe,x,y,z,distance";
  for (const std::string& column : columns_) text += ',' + csv_cell(column);
  return text;
}

void Probes::fill(const Field& field, Index point, const Frame& frame, double* row) const {
  const PointMoments moments = field.at(point, frame);
  const MolecularMoments gas = moments.whole();
  const double sound =
      moments.heat_ratio() * gas.temperature * moments.number_density() / gas.density;
  *row++ = moments.number_density() * gas.translational_temperature;
  *row++ = sound > 0 ? length_of(gas.velocity) / std::sqrt(sound) : 0;
  for (const StoredField& stored : fields_) {
    stored.fill(field, point, frame, row);
    const double unit = stored.name.ends_with("temperature") ? settings_.gas.gas_constant() : 1;
    for (int i = 0; i < stored.width; ++i) *row++ /= unit;
  }
}

// NaN where there is no gas. On a Fourier grid every position needs every point, so rows are kept.
std::vector<double> Probes::values_at(const std::vector<Vector3>& positions, const Field& field,
                                      const Frame& frame) const {
  const Index width = std::ssize(columns_);
  std::vector<double> values(positions.size() * width);
  std::vector<Index> row_of(field.points(), -1);
  std::vector<double> rows;
  for (Index i = 0; i < std::ssize(positions); ++i) {
    const std::optional<Vector3> place = interpolation_.in_gas(positions[i]);
    if (!place) {
      std::fill_n(&values[i * width], width, NAN);
      continue;
    }
    interpolation_.for_each(*place, domain_.slab, [&](Index point, double weight) {
      Index& row = row_of[point - domain_.slab.first_point];
      if (row < 0) {
        row = std::ssize(rows);
        rows.resize(row + width);
        fill(field, point - domain_.slab.first_point, frame, &rows[row]);
      }
      for (Index j = 0; j < width; ++j) values[i * width + j] += weight * rows[row + j];
    });
  }
  domain_.ranks.sum(values);
  return values;
}

std::string Probes::read(const Field& field, const State& state, bool with_lines) {
  std::vector<Vector3> positions;
  for (const ProbeSettings& probe : settings_.probes) {
    if (with_lines || !probe.is_line())
      std::ranges::copy(probe.positions(), std::back_inserter(positions));
  }
  if (positions.empty()) return {};
  const std::vector<double> values = values_at(positions, field, state.frame);
  auto value = values.begin();
  readings_.clear();
  std::string text;
  for (const ProbeSettings& probe : settings_.probes) {
    if (!with_lines && probe.is_line()) continue;
    const std::vector<Vector3> own = probe.positions();
    if (!probe.is_line()) readings_.push_back({probe.name, {}});
    for (const Vector3& position : own) {
      text += fmt::format("{},{},{},{},{}", state.step, state.time, csv_cell(probe.name),
                          fmt::join(position, ","), length_of(shifted(position, -1, own[0])));
      for (const std::string& column : columns_) {
        text += std::isnan(*value) ? "," : fmt::format(",{}", *value);
        if (!probe.is_line()) readings_.back().values.emplace_back(column, *value);
        ++value;
      }
      text += '\n';
    }
  }
  return text;
}

}  // namespace rarefy
