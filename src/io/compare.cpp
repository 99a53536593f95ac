#include "io/compare.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "io/folder.hpp"
#include "io/snapshot.hpp"
#include "rarefy/error.hpp"
#include "velocity/distance.hpp"

namespace rarefy {
namespace {

struct Snapshot {
  Path path;
  SnapshotHeader header;
  Grid grid;
};

Snapshot inspect(const Path& path) {
  const Hdf5File file = Hdf5File::open(path);
  require_known_format(file, path);
  return {path, read_header(file), read_grid(file)};
}

std::vector<Snapshot> snapshots_in(const Path& folder) {
  std::vector<Snapshot> snapshots;
  for (const auto& file : numbered_files(folder, "snapshot"))
    snapshots.push_back(inspect(file.second));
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
    if (have_same_points(ours.grid, theirs.grid)) return;
    const auto describe = [](const Snapshot& s) {
      return fmt::format("{} has points [{}] and length [{}]", s.path.string(),
                         fmt::join(s.grid.points, ", "), fmt::join(s.grid.length, ", "));
    };
    throw InputError(fmt::format("the grids differ: {}, but {}; give both the same [space]",
                                 describe(ours), describe(theirs)));
  }

  // One for each component.
  [[nodiscard]] std::vector<double> mean_squares(const PointDataset& field) const {
    std::vector<double> sums(field.width);
    for_each_piece(
        field, field, [&](const std::vector<double>& shares, const double* a, const double* b) {
          for (Index i = 0; i < std::ssize(shares) * field.width; ++i)
            sums[i % field.width] += shares[i / field.width] * (a[i] - b[i]) * (a[i] - b[i]);
        });
    return sums;
  }

  [[nodiscard]] std::string distribution_error() const {
    const PointDataset first = coefficient_field(ours_.header.order);
    const PointDataset second = coefficient_field(theirs_.header.order);
    if (!our_file_.has(first.name) || !their_file_.has(second.name)) return {};
    const Distance distance({ours_.header.order, ours_.header.frame},
                            {theirs_.header.order, theirs_.header.frame});
    double sum = 0;
    for_each_piece(
        first, second, [&](const std::vector<double>& shares, const double* a, const double* b) {
          std::vector<double> squares(shares.size());
          parallel_for(std::ssize(shares), 1, [&](Index i) {
            squares[i] = shares[i] * distance.squared(a + i * first.width, b + i * second.width);
          });
          sum = std::accumulate(squares.begin(), squares.end(), sum);
        });
    return fmt::format("{:.9e}", std::sqrt(sum));
  }

 private:
  // Calls use(each point's share of the gas's volume, our rows, their rows).
  template <class Use>
  void for_each_piece(const PointDataset& first, const PointDataset& second, const Use& use) const {
    double volume = 0;
    for (Index point = 0; point < ours_.grid.size(); ++point) volume += ours_.grid.volume(point);
    const PointDataset& wider = first.width > second.width ? first : second;
    for (const PointDataset::Piece& piece : wider.pieces(ours_.grid, 0, ours_.grid.size())) {
      const auto rows = [&](const PointDataset& field, const Hdf5File& file, const Grid& grid) {
        std::vector<double> values;
        field.read(file, grid, piece.first_point, piece.points,
                   [&](Index /*point*/, const double* row) {
                     values.insert(values.end(), row, row + field.width);
                   });
        return values;
      };
      std::vector<double> shares(piece.points);
      for (Index i = 0; i < piece.points; ++i)
        shares[i] = ours_.grid.volume(piece.first_point + i) / volume;
      use(shares, rows(first, our_file_, ours_.grid).data(),
          rows(second, their_file_, theirs_.grid).data());
    }
  }

  const Snapshot& ours_;
  const Snapshot& theirs_;
  Hdf5File our_file_;
  Hdf5File their_file_;
};

std::string heading() {
  std::string fields = "time";
  std::string components;
  for (const StoredField& field : macroscopic_fields()) {
    fields += ',' + field.name;
    for (const std::string& name : field.components)
      components += fmt::format(",{}_{}", field.name, name);
  }
  return fmt::format("{},f{}\n", fields, components);
}

std::string row(const Snapshot& ours, const Snapshot& theirs) {
  const SnapshotPair pair(ours, theirs);
  std::string fields = fmt::format("{:.12g}", ours.header.time);
  std::string components;
  for (const StoredField& field : macroscopic_fields()) {
    const std::vector<double> squares = pair.mean_squares(field);
    fields += fmt::format(",{:.9e}", std::sqrt(std::reduce(squares.begin(), squares.end())));
    for (std::size_t i = 0; i < field.components.size(); ++i)
      components += fmt::format(",{:.9e}", std::sqrt(squares[i]));
  }
  return fmt::format("{},{}{}\n", fields, pair.distribution_error(), components);
}

}  // namespace

std::string compare_runs(const Path& folder, const Path& reference_folder) {
  std::string rows;
  try {
    const std::vector<Snapshot> ours = snapshots_in(folder);
    const std::vector<Snapshot> theirs = snapshots_in(reference_folder);
    auto match = theirs.begin();
    for (const Snapshot& snapshot : ours) {
      const double time = snapshot.header.time;
      while (match != theirs.end() && match->header.time < time * (1 - 1e-10)) ++match;
      if (match != theirs.end() && match->header.time <= time * (1 + 1e-10))
        rows += row(snapshot, *match);
    }
  } catch (const std::runtime_error& error) {
    throw InputError(error.what());
  }
  if (!rows.empty()) return heading() + rows;
  throw InputError(
      fmt::format("{} and {} have no snapshot time in common; give both the same output.times",
                  folder.string(), reference_folder.string()));
}

}  // namespace rarefy
