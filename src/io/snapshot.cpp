#include "io/snapshot.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <exception>

#include "support/system_fault.hpp"

namespace rarefy {
namespace {

// Rank 0 alone lays the file out and claims its space, so that a full disk or a folder that cannot
// be written shows before any rank enters a collective call that might never return.
void lay_out(const Path& path, const Grid& grid, const SnapshotHeader& header,
             const std::vector<StoredField>& fields, const SnapshotExtras& extras,
             Checksum checksum) {
  Index bytes = 0;
  for (const StoredField& field : fields)
    bytes += grid.size() * field.width * Index{sizeof(double)};
  File(path, O_WRONLY | O_CREAT | O_TRUNC).reserve(bytes + 16384);

  Hdf5File file = Hdf5File::create(path);
  file.write_attribute<int>("format_version", {&format_version, 1});
  file.write_attribute<double>("time", {&header.time, 1});
  file.write_attribute<std::int64_t>("step", {&header.step, 1});
  file.write_attribute<int>("order", {&header.order, 1});
  file.write_attribute<double>("scale", {&header.frame.scale, 1});
  file.write_attribute<double>("center", header.frame.center);
  if (!grid.homogeneous()) {
    file.write_array<double>("length", {grid.dimensions}, grid.lengths());
  }
  if (extras.coefficients) {
    file.write_array("multi_index", {basis_size(header.order), 3}, multi_index_table(header.order));
  }
  if (extras.annotate) extras.annotate(file, checksum);
  for (const StoredField& field : fields) file.allocate(field.name, field.shape(grid));
  for (const StressView& view : stress_views()) file.add_view(view.name, "stress", view.entries);
  file.close();
  File(path, O_WRONLY).reserve(static_cast<Index>(std::filesystem::file_size(path)));
}

// A rank whose write fails still makes every remaining collective call, and reports afterwards.
void fill_in(const Path& path, const Domain& domain, const SnapshotHeader& header, const Field& c,
             const std::vector<StoredField>& fields) {
  domain.ranks.together([&] { File(path, O_WRONLY); });
  std::exception_ptr failure;
  const auto attempt = [&](const auto& work) {
    try {
      work();
    } catch (const std::runtime_error&) {
      if (!failure) failure = std::current_exception();
    }
  };
  attempt([&] {
    Hdf5File file = Hdf5File::open_shared(path, domain.ranks);
    std::vector<double> rows(1);
    for (const StoredField& field : fields) {
      auto pieces = field.pieces(domain.grid, domain.slab.first_point, domain.slab.points);
      pieces.resize(static_cast<std::size_t>(domain.ranks.max(static_cast<double>(pieces.size()))));
      for (const PointDataset::Piece& piece : pieces) {
        rows.resize(std::max(std::ssize(rows), piece.points * field.width));
        parallel_for(piece.points, 256, [&](Index i) {
          field.fill(c.row(piece.first_point - domain.slab.first_point + i), header.order,
                     header.frame, &rows[i * field.width]);
        });
        attempt([&] { file.write_box(field.name, piece.box, rows.data()); });
      }
    }
    file.close();
    File(path, O_WRONLY).sync();  // each node's cache holds its own ranks' part
  });
  domain.ranks.together([&] {
    if (failure) std::rethrow_exception(failure);
  });
}

}  // namespace

int require_known_format(const Hdf5File& file, const Path& path) {
  int version = 0;
  file.read_attribute<int>("format_version", {&version, 1});
  if (version <= format_version) return version;
  throw InputError(fmt::format(
      "{}: format_version is {}, newer than the {} that this Rarefy reads; use a newer Rarefy",
      path.string(), version, format_version));
}

SnapshotHeader read_header(const Hdf5File& file) {
  SnapshotHeader header;
  file.read_attribute<double>("time", {&header.time, 1});
  file.read_attribute<std::int64_t>("step", {&header.step, 1});
  file.read_attribute<int>("order", {&header.order, 1});
  file.read_attribute<double>("scale", {&header.frame.scale, 1});
  file.read_attribute<double>("center", header.frame.center);
  if (header.order < 2 || header.order > max_order || !(header.frame.scale > 0)) {
    throw std::runtime_error("its order or scale is impossible");
  }
  return header;
}

std::vector<int> multi_index_table(int order) {
  std::vector<int> table;
  for (const MultiIndex& k : multi_indices(order)) table.insert(table.end(), k.begin(), k.end());
  return table;
}

void write_snapshot(const Path& path, const Domain& domain, const SnapshotHeader& header,
                    const Field& field, const SnapshotExtras& extras) {
  const std::vector<StoredField> fields = stored_fields(header.order, extras.coefficients);
  const Checksum checksum = checksum_of(fields, domain, field, header.frame);
  const Path partial = partial_path(path);
  try {
    domain.ranks.on_root([&] { lay_out(partial, domain.grid, header, fields, extras, checksum); });
    fill_in(partial, domain, header, field, fields);
    // Some MPI-IO layers report success for a write that failed.
    patiently([&] { read_verified(partial, fields, domain, checksum, nullptr); });
    domain.ranks.on_root([&] { commit(path); });
  } catch (const Error&) {
    if (domain.ranks.is_root()) ::unlink(partial.c_str());
    throw;
  }
}

}  // namespace rarefy
