#include "initial/stored_run.hpp"

#include <fmt/format.h>

#include "grid/interpolation.hpp"
#include "initial/data_file.hpp"
#include "io/folder.hpp"

namespace rarefy {

Path StoredRun::file_of(const Path& path) {
  if (!std::filesystem::is_directory(path)) return path;
  const auto checkpoints = numbered_files(path, "checkpoint");
  if (checkpoints.empty())
    throw std::runtime_error("this folder holds no checkpoint; name a snapshot or another file");
  return checkpoints.rbegin()->second;
}

bool StoredRun::needs_interpolation(const Path& file, const Settings& settings) {
  require_hdf5(file);
  const Hdf5File opened = Hdf5File::open(file);
  if (!opened.has_attribute(".", "format_version") || !opened.has_attribute(".", "scale"))
    return false;
  if (opened.has_attribute(".", "gas_constant") != settings.gas.is_si)
    throw std::runtime_error(
        "only one of it and this deck is in SI units; start from a run in the deck's units");
  if (opened.has("component_masses") && settings.gas.is_mixture()) return true;
  try {
    const Grid stored = read_grid(opened);
    return !have_same_points(stored, settings.grid) &&
           (stored.mesh || settings.grid.mesh || domain_mismatch(stored, settings.grid).empty());
  } catch (const std::runtime_error&) {  // the plain reader says what is wrong, if anything is
    return false;
  }
}

StoredRun::StoredRun(const Path& file, const Settings& settings)
    : grid_(settings.grid), composition_(settings.gas.composition()), file_(Hdf5File::open(file)) {
  if (!file_.has_attribute(".", "format_version"))
    throw std::runtime_error(
        "distribution = true needs a snapshot or checkpoint of Rarefy's; leave it out");
  require_known_format(file_, file);
  header_ = read_header(file_);
  stored_ = read_grid(file_);
  if (const std::string why = domain_mismatch(stored_, grid_); !why.empty())
    throw std::runtime_error(
        fmt::format("its domain is not the deck's: {}; give both the same one", why));
}

void StoredRun::maxwellians(bool with_species, Index first_point, Index count,
                            const std::function<void(Index, const MixedGaussian&)>& visit) const {
  const int species = with_species ? composition_.count() : 0;
  constexpr auto name = &Composition::Species::name;
  if (with_species &&
      !std::ranges::equal(composition_.species, header_.composition.species, {}, name, name))
    throw std::runtime_error(
        "its components are not the deck's, by name and in order; make them so, or give fractions "
        "beside the file");
  std::array<std::vector<double>, 3> own;  // the fractions, velocities and temperatures
  for (const StoredField& field : macroscopic_fields(with_species ? composition_ : Composition())) {
    if (!field.is_by_species) continue;
    std::vector<double>& values = own[field.name == "fraction" ? 0 : (field.inner > 1 ? 1 : 2)];
    field.interpolate(file_, stored_, grid_, first_point, count, [&](Index, const double* row) {
      values.insert(values.end(), row, row + field.width);
    });
  }
  const bool has_both = composition_.is_molecular() && header_.composition.is_molecular();
  const std::array names{"density", has_both ? "translational_temperature" : "temperature",
                         has_both ? "internal_temperature" : "temperature"};
  std::vector<std::array<double, 3>> scalars(count);
  for (const int i : {0, 1, 2}) {
    PointDataset{names[i], 1}.interpolate(
        file_, stored_, grid_, first_point, count,
        [&](Index point, const double* value) { scalars[point - first_point][i] = *value; });
  }
  PointDataset{"velocity", 3}.interpolate(
      file_, stored_, grid_, first_point, count, [&](Index point, const double* u) {
        const auto [density, temperature, internal] = scalars[point - first_point];
        MixedGaussian gaussian{
            {{density, {u[0], u[1], u[2]}, {temperature, temperature, temperature}}, internal}};
        if (with_species) {
          const Index first = (point - first_point) * species;
          // Where a species is absent, polynomials dip below zero.
          double sum = 0;
          for (int s = 0; s < species; ++s)
            sum += gaussian.fractions[s] = std::max(0.0, own[0][first + s]);
          for (int s = 0; s < species && sum > 0; ++s) gaussian.fractions[s] /= sum;
          gaussian.velocities = &own[1][3 * first];
          gaussian.temperatures = &own[2][first];
        }
        visit(point, gaussian);
      });
}

void StoredRun::coefficients(int part, Index first_point, Index count,
                             const std::function<void(Index, const double*)>& visit) const {
  const PointDataset dataset = coefficient_field(header_.order, header_.composition, part);
  if (!file_.has(dataset.name)) {
    throw std::runtime_error(
        "it holds no coefficients; name the run's folder or a checkpoint, or run it with "
        "output.coefficients = true");
  }
  dataset.interpolate(file_, stored_, grid_, first_point, count, visit);
}

}  // namespace rarefy
