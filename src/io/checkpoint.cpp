#include "io/checkpoint.hpp"

#include <fmt/core.h>
#include <xxhash.h>

#include <numeric>

#include "rarefy/error.hpp"

namespace rarefy {
namespace {

using Hash = std::uint64_t;

// Calls visit(attribute name, number) for what a checkpoint adds to a snapshot's header. The names
// and their order belong to the file format.
template <class Self, class Visit>
void for_each_number(Self& checkpoint, const Visit& visit) {
  auto& state = checkpoint.state;
  visit("scale_base", state.scale.base);
  visit("scale_exponent", state.scale.exponent);
  visit("scale_reference", state.scale.reference);
  visit("order_reference", state.order.reference);
  visit("order_calm_steps", state.order.calm_steps);
  visit("order_patience", state.order.patience);
  visit("order_lowered", state.order.lowered);
  visit("step_size", state.step_size);
  visit("step_stiffness", state.stiffness);
  visit("implicit_steps", state.implicit_steps);
  auto& record = checkpoint.record;
  visit("wall_seconds", record.wall_seconds);
  visit("worst_indicator", record.worst_indicator);
  visit("worst_spatial_tail", record.worst_spatial_tail);
  Timings::for_each(record.seconds, [&](const char* phase, auto& seconds) {
    visit(std::string("seconds_") + phase, seconds);
  });
}

Hash state_checksum(const Checkpoint& checkpoint, const std::vector<int>& multi_index) {
  Hash hash = format_version;
  const auto add_all = [&](const auto& items) {
    hash = XXH3_64bits_withSeed(items.data(), items.size() * sizeof(items[0]), hash);
  };
  const auto add = [&](auto number) { add_all(std::array{number}); };
  const SnapshotHeader header = header_of(checkpoint.state);
  add(header.time);
  add(header.step);
  add(header.order);
  add(header.frame.scale);
  add_all(header.frame.center);
  for_each_number(checkpoint, [&](const std::string& /*name*/, auto number) { add(number); });
  add_all(checkpoint.record.snapshot_times);
  add_all(checkpoint.deck);
  add_all(multi_index);
  return hash;
}

// The data's checksum is the sum of these over all rows, so any split into ranks gives the same.
Hash row_checksum(const double* row, int width, std::size_t dataset, Index point) {
  return XXH3_64bits_withSeed(row, width * sizeof(double), 8 * point + dataset);
}

std::vector<StoredField> checkpoint_fields(int order) {
  std::vector<StoredField> fields = macroscopic_fields();
  fields.push_back(coefficient_field(order));
  return fields;
}

Hash data_checksum(const Domain& domain, const SnapshotHeader& header, const Field& c) {
  const std::vector<StoredField> fields = checkpoint_fields(header.order);
  std::vector<Hash> sums(c.points());
  parallel_ranges(c.points(), 64, [&](Index first, Index last) {
    std::vector<double> row(c.size());
    for (Index point = first; point < last; ++point) {
      for (std::size_t i = 0; i < fields.size(); ++i) {
        fields[i].fill(c.row(point), header, row.data());
        sums[point] +=
            row_checksum(row.data(), fields[i].width, i, domain.slab.first_point + point);
      }
    }
  });
  return domain.ranks.wrapping_sum(std::reduce(sums.begin(), sums.end()));
}

// Each rank reads on its own, so that damage which only one of them meets cannot hang the others.
// The coefficients go to `into`, unless it is null.
void read_and_verify(const Path& path, const Domain& domain, int order, Field* into) {
  const std::vector<StoredField> fields = checkpoint_fields(order);
  const Slab& slab = domain.slab;
  Hash stored = 0;
  Hash sum = 0;
  domain.ranks.together([&] {
    const Hdf5File file = Hdf5File::open(path);
    file.read_attribute<Hash>("data_checksum", {&stored, 1});
    const Vector3& length = domain.grid.length;
    if (!domain.grid.homogeneous() &&
        file.read_array<double>("length") !=
            std::vector(length.begin(), length.begin() + domain.grid.dimensions)) {
      throw RunError("/length is not that of its deck");
    }
    for (std::size_t i = 0; i < fields.size(); ++i) {
      const bool keep = into != nullptr && i + 1 == fields.size();
      fields[i].read(file, domain.grid, slab.first_point, slab.points,
                     [&](Index point, const double* row) {
                       sum += row_checksum(row, fields[i].width, i, point);
                       if (keep)
                         std::copy_n(row, fields[i].width, into->row(point - slab.first_point));
                     });
    }
  });
  if (!domain.ranks.all(domain.ranks.wrapping_sum(sum) == stored)) {
    throw RunError(fmt::format("the data in {} does not match its checksum", path.string()));
  }
}

}  // namespace

SnapshotHeader header_of(const State& state) {
  return {state.time, state.step, state.order.order, state.frame};
}

void write_checkpoint(const Path& path, const Domain& domain, const Checkpoint& checkpoint,
                      const Field& field) {
  const SnapshotHeader header = header_of(checkpoint.state);
  const Hash data = data_checksum(domain, header, field);
  const auto annotate = [&](Hdf5File& file) {
    const auto write = [&](const std::string& name, auto number) {
      file.write_attribute<decltype(number)>(name, {&number, 1});
    };
    for_each_number(checkpoint, write);
    write("state_checksum", state_checksum(checkpoint, multi_index_table(header.order)));
    write("data_checksum", data);
    const std::vector<double>& times = checkpoint.record.snapshot_times;
    file.write_array("snapshot_times", {std::ssize(times)}, times);
    file.write_text("deck", checkpoint.deck);
  };
  // Some MPI-IO layers report success for a write that failed.
  const auto verify = [&](const Path& partial) {
    read_and_verify(partial, domain, header.order, nullptr);
  };
  write_snapshot(path, domain, header, field, {true, annotate, verify});
}

Checkpoint read_checkpoint(const Path& path, const Communicator& ranks) {
  Checkpoint checkpoint;
  ranks.together([&] {
    const Hdf5File file = Hdf5File::open(path);
    require_known_format(file, path);
    const SnapshotHeader header = read_header(file);
    checkpoint.state.time = header.time;
    checkpoint.state.step = header.step;
    checkpoint.state.order.order = header.order;
    checkpoint.state.frame = header.frame;
    const auto read = [&]<class T>(const std::string& name, T& number) {
      file.read_attribute<T>(name, {&number, 1});
    };
    for_each_number(checkpoint, read);
    checkpoint.record.snapshot_times = file.read_array<double>("snapshot_times");
    checkpoint.deck = file.read_text("deck");
    Hash stored = 0;
    read("state_checksum", stored);
    if (stored != state_checksum(checkpoint, file.read_array<int>("multi_index"))) {
      throw RunError(fmt::format("the state in {} does not match its checksum", path.string()));
    }
  });
  return checkpoint;
}

Field read_checkpoint_field(const Path& path, const Domain& domain, int order) {
  Field field(domain.slab.points, order);
  read_and_verify(path, domain, order, &field);
  return field;
}

}  // namespace rarefy
