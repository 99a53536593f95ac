#include "io/compare.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "grid/interpolation.hpp"
#include "io/folder.hpp"
#include "io/snapshot.hpp"
#include "io/surface_tables.hpp"
#include "rarefy/error.hpp"
#include "velocity/distance.hpp"

namespace rarefy {
namespace {

constexpr Index batch_doubles = Index{1} << 23;

struct Snapshot {
  Path path;
  SnapshotHeader header;
  Grid grid;
};

std::vector<Snapshot> snapshots_in(const Path& folder) {
  std::vector<Snapshot> snapshots;
  for (const auto& [number, path] : numbered_files(folder, "snapshot")) {
    const Hdf5File file = Hdf5File::open(path);
    require_known_format(file, path);
    snapshots.push_back({path, read_header(file), read_grid(file)});
  }
  if (!snapshots.empty()) return snapshots;
  throw InputError(
      fmt::format("{} holds no snapshots; give the output folder of a run", folder.string()));
}

class SnapshotPair {
 public:
  SnapshotPair(const Snapshot& ours, const Snapshot& theirs)
      : ours_(ours),
        theirs_(theirs),
        our_file_(Hdf5File::open(ours.path)),
        their_file_(Hdf5File::open(theirs.path)) {
    const std::string both = fmt::format("{} and {}", ours.path.string(), theirs.path.string());
    if (const std::string why = domain_mismatch(ours.grid, theirs.grid); !why.empty())
      throw InputError(fmt::format(
          "the grids differ in their domain, for {}: {}; give both the same one", both, why));
    if (ours.header.gas_constant.has_value() != theirs.header.gas_constant.has_value())
      throw InputError(fmt::format("only one of {} is in SI units; compare like with like", both));
    for (Index point = 0; point < ours.grid.size(); ++point) volume_ += ours.grid.volume(point);
  }

  [[nodiscard]] Comparison compare() const {
    const Composition& composition = ours_.header.composition;
    Comparison result{ours_.header.time, {}, distribution_square()};
    for (const StoredField& field : macroscopic_fields(composition)) {
      if (!their_file_.has(field.name) || (field.is_by_species && !have_same_names())) continue;
      std::vector<double> differences(field.width);
      std::vector<double> values(field.width);
      for_each_batch(field, field,
                     [&](const std::vector<double>& shares, const double* a, const double* b) {
                       for (Index i = 0; i < std::ssize(shares) * field.width; ++i) {
                         differences[i % field.width] +=
                             shares[i / field.width] * (a[i] - b[i]) * (a[i] - b[i]);
                         values[i % field.width] += shares[i / field.width] * a[i] * a[i];
                       }
                     });
      const int count = field.is_by_species ? composition.count() : 1;
      const Index width = field.width / count;
      for (int s = 0; s < count; ++s) {
        const auto share = [&](const std::vector<double>& all) {
          return std::vector(all.begin() + s * width, all.begin() + (s + 1) * width);
        };
        result.quantities.push_back(
            {field.name, field.name + (count > 1 ? '_' + composition.species[s].name : ""),
             field.components, share(differences), share(values)});
      }
    }
    return result;
  }

 private:
  [[nodiscard]] bool have_same_names() const {
    return std::ranges::equal(ours_.header.composition.species, theirs_.header.composition.species,
                              {}, &Composition::Species::name, &Composition::Species::name);
  }

  // In a mixture, the sum over the species.
  [[nodiscard]] std::optional<double> distribution_square() const {
    double sum = 0;
    for (int s = 0; s < ours_.header.composition.count(); ++s) {
      const std::optional<double> own = have_same_names() ? distribution_square(s) : std::nullopt;
      if (!own) return {};
      sum += *own;
    }
    return sum;
  }

  [[nodiscard]] std::optional<double> distribution_square(int s) const {
    const SnapshotHeader& one = ours_.header;
    const SnapshotHeader& other = theirs_.header;
    const PointDataset first = coefficient_field(one.order, one.composition, s);
    const PointDataset second = coefficient_field(other.order, other.composition, s);
    if (!our_file_.has(first.name) || !their_file_.has(second.name)) return {};
    const Distance distance({one.order, one.composition.frame_of(s, one.frame)},
                            {other.order, other.composition.frame_of(s, other.frame)});
    double sum = 0;
    for_each_batch(
        first, second, [&](const std::vector<double>& shares, const double* a, const double* b) {
          std::vector<double> squares(shares.size());
          parallel_for(std::ssize(shares), 1, [&](Index i) {
            squares[i] = shares[i] * distance.squared(a + i * first.width, b + i * second.width);
          });
          sum = std::accumulate(squares.begin(), squares.end(), sum);
        });
    return sum;
  }

  // Calls use(each point's share of the gas's volume, our rows, their rows).
  template <class Use>
  void for_each_batch(const PointDataset& first, const PointDataset& second, const Use& use) const {
    const Grid& grid = ours_.grid;
    const Index batch = divide_up(batch_doubles, std::max(first.width, second.width));
    for (Index start = 0; start < grid.size(); start += batch) {
      const Index count = std::min(batch, grid.size() - start);
      const auto rows = [&](const PointDataset& field, const Hdf5File& file, const Grid& stored) {
        std::vector<double> values;
        field.interpolate(file, stored, grid, start, count,
                          [&](Index /*point*/, const double* row) {
                            values.insert(values.end(), row, row + field.width);
                          });
        return values;
      };
      std::vector<double> shares(count);
      for (Index i = 0; i < count; ++i) shares[i] = grid.volume(start + i) / volume_;
      use(shares, rows(first, our_file_, grid).data(),
          rows(second, their_file_, theirs_.grid).data());
    }
  }

  const Snapshot& ours_;
  const Snapshot& theirs_;
  Hdf5File our_file_;
  Hdf5File their_file_;
  double volume_ = 0;
};

std::string heading(const Comparison& first) {
  std::string fields = "time";
  std::string components;
  for (const Comparison::Quantity& quantity : first.quantities) {
    fields += ',' + csv_cell(quantity.name);
    for (const std::string& name : quantity.components)
      components += ',' + csv_cell(quantity.name + '_' + name);
  }
  return fmt::format("{},f{}\n", fields, components);
}

std::string row(const Comparison& comparison) {
  std::string fields = fmt::format("{:.12g}", comparison.time);
  std::string components;
  for (const Comparison::Quantity& quantity : comparison.quantities) {
    const std::vector<double>& squares = quantity.differences;
    fields += fmt::format(",{:.9e}", std::sqrt(std::reduce(squares.begin(), squares.end())));
    if (squares.size() == 1) continue;
    for (const double square : squares) components += fmt::format(",{:.9e}", std::sqrt(square));
  }
  const std::string f =
      comparison.distribution ? fmt::format("{:.9e}", std::sqrt(*comparison.distribution)) : "";
  return fmt::format("{},{}{}\n", fields, f, components);
}

}  // namespace

std::vector<Comparison> compare_runs(const Path& folder, const Path& reference_folder) {
  std::vector<Comparison> comparisons;
  try {
    const std::vector<Snapshot> ours = snapshots_in(folder);
    const std::vector<Snapshot> theirs = snapshots_in(reference_folder);
    auto match = theirs.begin();
    for (const Snapshot& snapshot : ours) {
      const double time = snapshot.header.time;
      while (match != theirs.end() && match->header.time < time * (1 - 1e-10)) ++match;
      if (match != theirs.end() && match->header.time <= time * (1 + 1e-10))
        comparisons.push_back(SnapshotPair(snapshot, *match).compare());
    }
  } catch (const std::runtime_error& error) {
    throw InputError(error.what());
  }
  if (!comparisons.empty()) return comparisons;
  throw InputError(
      fmt::format("{} and {} have no snapshot time in common; give both the same output.times",
                  folder.string(), reference_folder.string()));
}

std::string comparison_table(const std::vector<Comparison>& comparisons) {
  std::string table = heading(comparisons.at(0));
  for (const Comparison& comparison : comparisons) table += row(comparison);
  return table;
}

}  // namespace rarefy
