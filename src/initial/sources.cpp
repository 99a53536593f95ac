#include "initial/sources.hpp"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include <numeric>
#include <utility>

#include "deck/component_formulas.hpp"
#include "initial/data_file.hpp"
#include "initial/stored_run.hpp"
#include "velocity/moments.hpp"

namespace rarefy {
namespace {

class ComponentReader {
 public:
  ComponentReader(const Settings& settings, const PointSelection& points, Findings& findings,
                  const KeepGaussian& keep)
      : settings_(settings),
        points_(points),
        findings_(findings),
        keep_(keep),
        count_(points.sample ? settings.grid.size() : points.count),
        reported_(settings.initial.size()) {}

  void evaluate_formulas() {
    const Formulary formulary(settings_.definitions);
    std::vector<std::pair<std::size_t, ComponentFormulas>> formulas;
    for (std::size_t i = 0; i < settings_.initial.size(); ++i) {
      if (settings_.initial[i].kind == ComponentKind::maxwellian)
        formulas.emplace_back(i, ComponentFormulas(settings_, i, formulary));
    }
    const bool sample_only = points_.sample && is_too_large_to_check(settings_);
    for (Index i = 0; !formulas.empty() && i < (sample_only ? points_.count : count_); ++i) {
      const Index point = sample_only ? points_.sample.value().point(i) : points_.first_point + i;
      const Vector3 position = settings_.grid.position(point);
      if (settings_.grid.is_solid(point)) continue;
      try {
        for (const auto& [component, gaussian] : formulas)
          visit(component, point, gaussian(position));
      } catch (const ImpossibleValue& error) {
        return findings_.add(error.key, error.reason);
      }
    }
  }

  // Returns a warning, which may be empty.
  std::string read_file(std::size_t component, std::vector<StoredDistribution>& distributions) {
    const Component& source = settings_.initial[component];
    const Path file = StoredRun::file_of(source.file);
    const bool needs_fractions = settings_.gas.is_mixture() && source.fractions.empty();
    const Fractions given(settings_, Formulary(settings_.definitions),
                          component_key(component, "fractions"), source.fractions);
    const auto use = [&](Index point, MixedGaussian gaussian) {
      gaussian.density *= source.factor;
      if (!source.fractions.empty() && !settings_.grid.is_solid(point))
        gaussian.fractions = given(settings_.grid.position(point));
      visit(component, point, gaussian);
    };
    if (!StoredRun::needs_interpolation(file, settings_) && !source.distribution) {
      Grid grid = settings_.grid;
      if (grid.mesh)
        std::tie(grid.dimensions, grid.points) = std::pair(1, Index3{grid.size(), 1, 1});
      return read_data_file(file, grid, settings_.gas, needs_fractions, points_.first_point, count_,
                            use);
    }
    const StoredRun stored(file, settings_);
    if (source.distribution) {
      distributions.push_back(
          {component, stored.header().frame, read_distribution(component, stored)});
    } else {
      stored.maxwellians(needs_fractions, points_.first_point, count_, use);
    }
    return {};
  }

 private:
  void require_same_masses(const SnapshotHeader& header) const {
    const GasSettings& gas = settings_.gas;
    bool are_same = header.composition.count() == gas.count();
    for (int s = 0; s < gas.count() && are_same; ++s)
      are_same = std::abs(header.gas_constant.value_or(1) / gas.gas_constant() * gas.mass(s) /
                              header.composition.mass(s) -
                          1) <= 1e-6;
    if (!are_same)
      throw std::runtime_error(
          "it is the distribution of molecules of another mass; leave out distribution = true");
  }

  // Internal energy that the file lacks has the translational temperature.
  Field read_distribution(std::size_t component, const StoredRun& stored) {
    const SnapshotHeader& header = stored.header();
    require_same_masses(header);
    const Composition composition = settings_.gas.composition();
    const double factor = settings_.initial[component].factor;
    Field field(points_.count, header.order, composition);
    const auto keep = [&](Index point, int part, double weight, const double* c) {
      const Index index = index_of_point(point);
      for (int k = 0; k < field.size() && index >= 0; ++k)
        field.row(index, part)[k] = weight * factor * c[k];
    };
    for (int s = 0; s < composition.count(); ++s) {
      const Frame frame = composition.frame_of(s, header.frame);
      const double unit = frame.scale * frame.scale;
      const double gas_constant = settings_.gas.gas_constant() / composition.mass(s);
      const int internal = composition.internal_part(s);
      const bool has_internal = internal >= 0 && header.composition.degrees(s) > 0;
      std::vector<double> energies(has_internal ? count_ : 0);
      if (has_internal) {
        stored.coefficients(header.composition.internal_part(s), points_.first_point, count_,
                            [&](Index point, const double* e) {
                              energies[point - points_.first_point] = e[0] / unit;
                              keep(point, internal, 1, e);
                            });
      }
      stored.coefficients(s, points_.first_point, count_, [&](Index point, const double* c) {
        MolecularGaussian own{local_maxwellian(c, frame), 0};
        own.internal_temperature =
            has_internal ? energies[point - points_.first_point] / c[0] : own.temperature[0];
        if (composition.is_mixture() &&
            !(c[0] > 0 && own.temperature[0] > 0 && own.temperature[0] * unit < 4 &&
              own.internal_temperature > 0))
          own = {{0, frame.center, {1 / unit, 1 / unit, 1 / unit}}, 1 / unit};  // it is absent here
        keep(point, s, 1, c);
        if (internal >= 0 && !has_internal && c[0] != 0)
          keep(point, internal, unit * own.internal_temperature, c);
        own.density *= factor;
        if (composition.is_mixture()) return pass_on(component, s, point, own);
        for (double& temperature : own.temperature) temperature /= gas_constant;
        own.internal_temperature /= gas_constant;
        visit(component, point, {own});
      });
    }
    return field;
  }

  void pass_on(std::size_t component, int s, Index point, const MolecularGaussian& own) const {
    if (const Index index = index_of_point(point); index >= 0 && !settings_.grid.is_solid(point))
      keep_(component, s, index, own);
  }

  // In the selection; -1 if it is not.
  [[nodiscard]] Index index_of_point(Index point) const {
    if (!points_.sample) return point - points_.first_point;
    const Index index = point / points_.sample->gap;
    return index < points_.count && points_.sample->point(index) == point ? index : -1;
  }

  void visit(std::size_t component, Index point, const MixedGaussian& gaussian) {
    if (settings_.grid.is_solid(point)) return;
    const auto check = [&](GasField quantity, double value) {
      if (is_admissible(quantity, value, settings_.initial.size())) return;
      if (std::exchange(reported_[component][static_cast<int>(quantity)], true)) return;
      const Component& source = settings_.initial[component];
      const bool from_file = source.kind == ComponentKind::file;
      const char* const leaf =
          quantity == GasField::density ? source.amount.leaf() : name_of(quantity);
      findings_.add(component_key(component, from_file ? "file" : leaf),
                    (from_file ? source.file + ": " : "") +
                        explain_inadmissible(quantity, value, settings_.grid, point));
    };
    check(GasField::density, gaussian.density);
    for (const double value : gaussian.velocity) check(GasField::velocity, value);
    for (const double value : gaussian.temperature) check(GasField::temperature, value);
    const GasSettings& gas = settings_.gas;
    if (gas.is_molecular() && !reported_[component][static_cast<int>(GasField::temperature)])
      check(GasField::internal_temperature, gaussian.internal_temperature);
    const auto fractions = std::span(gaussian.fractions).first(gas.count());
    if (const double sum = std::reduce(fractions.begin(), fractions.end());
        !(std::abs(sum - 1) <= Fractions::tolerance && std::ranges::min(fractions) >= 0) &&
        !findings_.failed(component_key(component, "file"))) {
      findings_.add(
          component_key(component, "file"),
          fmt::format(
              "{}: /fraction is ({:.6g}){}; mole fractions are not negative, and add up to 1",
              settings_.initial[component].file, fmt::join(fractions, ", "),
              settings_.grid.describe(point)));
    }
    for (int s = 0; s < gas.count(); ++s) pass_on(component, s, point, share_of(gaussian, s));
  }

  [[nodiscard]] MolecularGaussian share_of(const MixedGaussian& gaussian, int s) const {
    const GasSettings& gas = settings_.gas;
    MolecularGaussian own = gaussian;
    own.density *= gaussian.fractions[s] * gas.mass(s) / gas.mean_mass(gaussian.fractions);
    double unit = gas.gas_constant() / gas.mass(s);
    if (gaussian.temperatures != nullptr && gaussian.temperatures[s] > 0) {
      const double d = gas.components[s].internal_degrees;
      unit *= gaussian.temperatures[s] * (3 + d) /
              (3 * own.temperature[0] + d * own.internal_temperature);
      std::copy_n(gaussian.velocities + 3 * s, 3, own.velocity.begin());
    }
    for (double& value : own.temperature) value *= unit;
    own.internal_temperature *= unit;
    return own;
  }

  const Settings& settings_;
  const PointSelection& points_;
  Findings& findings_;
  const KeepGaussian& keep_;
  Index count_;
  std::vector<std::array<bool, 4>> reported_;
};

}  // namespace

std::vector<std::string> read_components(const Settings& settings, const PointSelection& points,
                                         Findings& findings, const KeepGaussian& keep,
                                         std::vector<StoredDistribution>& distributions) {
  ComponentReader reader(settings, points, findings, keep);
  std::vector<std::string> warnings;
  for (std::size_t component = 0; component < settings.initial.size(); ++component) {
    const Component& source = settings.initial[component];
    if (source.kind != ComponentKind::file) continue;
    const std::string key = component_key(component, "file");
    try {
      const std::string doubt = reader.read_file(component, distributions);
      if (!doubt.empty()) warnings.push_back(settings.message(key, source.file + ": " + doubt));
    } catch (const std::runtime_error& error) {
      findings.add(key, source.file + ": " + error.what());
    }
  }
  reader.evaluate_formulas();
  return warnings;
}

void check_data_files(const Settings& settings, Findings& findings) {
  if (findings.messages.empty()) return;
  const PointSelection points{0, 1, GridSample(settings.grid, 1)};
  const KeepGaussian discard = [](std::size_t, int, Index, const MolecularGaussian&) {};
  ComponentReader reader(settings, points, findings, discard);
  std::vector<StoredDistribution> distributions;
  for (std::size_t component = 0; component < settings.initial.size(); ++component) {
    const std::string& file = settings.initial[component].file;
    if (settings.initial[component].kind != ComponentKind::file || file.empty()) continue;
    try {
      require_hdf5(StoredRun::file_of(file));
      if (findings.sound("space") && findings.sound("solid") && findings.sound("gas.species") &&
          findings.sound("gas.component") && findings.sound("gas.molecular_mass"))
        reader.read_file(component, distributions);
    } catch (const std::runtime_error& error) {
      findings.add(component_key(component, "file"), file + ": " + error.what());
    }
  }
}

}  // namespace rarefy
