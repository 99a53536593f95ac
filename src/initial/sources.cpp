#include "initial/sources.hpp"

#include <fmt/core.h>

#include <utility>

#include "deck/component_formulas.hpp"
#include "io/point_dataset.hpp"

namespace rarefy {
namespace {

using Visit = std::function<void(Index, const Gaussian<double>&)>;

void read_file(const Path& path, const Grid& grid, Index first, Index count, const Visit& visit) {
  if (!std::filesystem::is_regular_file(path)) {
    throw std::runtime_error(
        "there is no such file; a relative name starts from the deck's folder");
  }
  const Hdf5File file = Hdf5File::open(path);
  const PointDataset density{"density", 1};
  const PointDataset velocity{"velocity", 3};
  const PointDataset temperature{"temperature", 1};
  for (const PointDataset* const dataset : {&density, &velocity, &temperature}) {
    if (file.has(dataset->name)) continue;
    throw std::runtime_error(fmt::format(
        "it has no dataset /{}; it needs /density, /velocity and /temperature", dataset->name));
  }
  std::vector<Gaussian<double>> values;
  for (const PointDataset::Piece& piece : velocity.pieces(grid, first, count)) {
    values.resize(piece.points);
    const auto read = [&](const PointDataset& dataset, const auto& store) {
      dataset.read(
          file, grid, piece.first_point, piece.points,
          [&](Index point, const double* row) { store(values[point - piece.first_point], row); });
    };
    read(density, [](auto& value, const double* row) { value.density = *row; });
    read(velocity, [](auto& value, const double* row) {
      value.velocity = {row[0], row[1], row[2]};
    });
    read(temperature, [](auto& value, const double* row) { value.temperature.fill(*row); });
    for (Index i = 0; i < piece.points; ++i) visit(piece.first_point + i, values[i]);
  }
}

}  // namespace

void read_component(const Settings& settings, std::size_t component, const PointSelection& points,
                    Findings& findings, const Visit& keep) {
  const Grid& grid = settings.grid;
  const Component& source = settings.initial[component];
  const bool from_file = source.kind == ComponentKind::file;
  std::array<bool, 3> reported{};
  const auto visit = [&](Index point, const Gaussian<double>& gaussian) {
    const auto check = [&](Quantity quantity, double value) {
      if (is_admissible(quantity, value, settings.initial.size())) return;
      if (std::exchange(reported[static_cast<int>(quantity)], true)) return;
      findings.add(component_key(component, from_file ? "file" : name_of(quantity)),
                   (from_file ? source.file + ": " : "") +
                       explain_inadmissible(quantity, value, grid, point));
    };
    check(Quantity::density, gaussian.density);
    for (const double value : gaussian.velocity) check(Quantity::velocity, value);
    for (const double value : gaussian.temperature) check(Quantity::temperature, value);
    if (!points.sample) return keep(point - points.first_point, gaussian);
    const Index index = point / points.sample->gap;
    if (index < points.count && points.sample->point(index) == point) keep(index, gaussian);
  };

  const Index count = points.sample ? grid.size() : points.count;
  if (from_file) {
    try {
      read_file(source.file, grid, points.first_point, count, visit);
    } catch (const std::runtime_error& error) {
      findings.add(component_key(component, "file"), source.file + ": " + error.what());
    }
    return;
  }
  const ComponentFormulas formulas(source, Formulary(settings.definitions));
  const bool sample_only = points.sample && count > most_checked_points;
  for (Index i = 0; i < (sample_only ? points.count : count); ++i) {
    const Index point = sample_only ? points.sample->point(i) : points.first_point + i;
    visit(point, formulas(grid.position(point)));
  }
}

}  // namespace rarefy
