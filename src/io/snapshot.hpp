#pragma once

#include <functional>
#include <vector>

#include "io/shared_file.hpp"

namespace rarefy {

/// Of snapshots and checkpoints alike. Every earlier version must stay readable.
constexpr int format_version = 3;

/// The root attributes of a snapshot or checkpoint.
struct SnapshotHeader {
  double time = 0;
  std::int64_t step = 0;
  int order = 0;
  Frame frame;
  std::optional<double> gas_constant{};  ///< of a run in SI units
  Composition composition{};
};

/// The file's format version. Throws an InputError if it is later than this program knows.
int require_known_format(const Hdf5File& file, const Path& path);

SnapshotHeader read_header(const Hdf5File& file);

/// The grid that a file's fields are on. A stored grid of elements says where its solids are, but
/// not which box each belongs to.
Grid read_grid(const Hdf5File& file);

/// The table /multi_index, row after row.
std::vector<int> multi_index_table(int order);

struct SnapshotExtras {
  bool coefficients = false;
  std::vector<StoredArray> arrays{};
  std::function<void(Hdf5File&, Checksum data)> annotate{};  ///< adds to the file, on rank 0
  bool is_for_viewing = true;
};

/// Writes one file from all ranks. It appears under its name only when it is on the disk and reads
/// back right. A failure leaves nothing behind, and throws a RunError on all ranks, unless it
/// strikes within the collective write and so ends the job. Collective.
void write_snapshot(SharedWriter& writer, const Path& path, const Domain& domain,
                    SnapshotHeader header, const Field& field, const SnapshotExtras& extras);

}  // namespace rarefy
