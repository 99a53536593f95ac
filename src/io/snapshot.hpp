#pragma once

#include <functional>
#include <vector>

#include "io/point_dataset.hpp"
#include "space/domain.hpp"
#include "space/field.hpp"

namespace rarefy {

/// Of snapshots and checkpoints alike. Every earlier version must stay readable.
constexpr int format_version = 1;

/// The root attributes of a snapshot or checkpoint.
struct SnapshotHeader {
  double time = 0;
  std::int64_t step = 0;
  int order = 0;
  Frame frame;
};

/// A stored file is of a later format than this program knows.
void require_known_format(const Hdf5File& file, const Path& path);

SnapshotHeader read_header(const Hdf5File& file);

/// A dataset of a snapshot, and how its row follows from a point's coefficients.
struct StoredField : PointDataset {
  std::vector<std::string> components;  ///< names along the last axis, of macroscopic fields
  std::function<void(const double* c, const SnapshotHeader&, double* row)> fill;
};

/// Density, velocity, temperature, stress and heat flux.
const std::vector<StoredField>& macroscopic_fields();
StoredField coefficient_field(int order);

/// The table /multi_index, row after row.
std::vector<int> multi_index_table(int order);

struct SnapshotExtras {
  bool coefficients = false;
  std::function<void(Hdf5File&)> annotate;  ///< adds to the file, on rank 0
  std::function<void(const Path&)> verify;  ///< collective; checks the file before it is named
};

/// Writes one file from all ranks. It appears under its name only when it is whole and on the disk;
/// a failure on any rank throws a RunError on all and leaves nothing behind. Collective.
void write_snapshot(const Path& path, const Domain& domain, const SnapshotHeader& header,
                    const Field& field, const SnapshotExtras& extras);

}  // namespace rarefy
