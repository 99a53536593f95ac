#include "io/checkpoint.hpp"

#include <fmt/core.h>
#include <xxhash.h>

#include "rarefy/error.hpp"

namespace rarefy {
namespace {

// Calls visit(attribute name, number) for what a checkpoint adds to a snapshot's header. The names
// and their order belong to the file format.
template <class Self, class Visit>
void for_each_number(Self& checkpoint, int version, const Visit& visit) {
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
  if (version < 2) return;
  visit("worst_order_error", record.worst_order_error);
  visit("format_1_snapshots", record.format_1_snapshots);
  visit("echo_variation", state.echo.largest_variation);
}

std::vector<double> flattened(const Echo& echo) {
  std::vector<double> numbers;
  for (const auto& [degree, wavenumber, flight, amplitude] : echo.parcels)
    numbers.insert(numbers.end(), {degree, wavenumber, flight, amplitude});
  return numbers;
}

Checksum state_checksum(const Checkpoint& checkpoint, int version,
                        const std::vector<int>& multi_index) {
  Checksum hash = version;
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
  for_each_number(checkpoint, version,
                  [&](const std::string& /*name*/, auto number) { add(number); });
  add_all(checkpoint.record.snapshot_times);
  add_all(checkpoint.deck);
  add_all(multi_index);
  if (version >= 2) add_all(flattened(checkpoint.state.echo));
  return hash;
}

}  // namespace

SnapshotHeader header_of(const State& state) {
  return {state.time, state.step, state.order.order, state.frame};
}

void write_checkpoint(const Path& path, const Domain& domain, const Checkpoint& checkpoint,
                      const Field& field) {
  const SnapshotHeader header = header_of(checkpoint.state);
  const auto annotate = [&](Hdf5File& file, Checksum data) {
    const auto write = [&](const std::string& name, auto number) {
      file.write_attribute<decltype(number)>(name, {&number, 1});
    };
    for_each_number(checkpoint, format_version, write);
    const std::vector<double> echo = flattened(checkpoint.state.echo);
    file.write_array("echo", {std::ssize(echo)}, echo);
    write("state_checksum",
          state_checksum(checkpoint, format_version, multi_index_table(header.order)));
    write("data_checksum", data);
    const std::vector<double>& times = checkpoint.record.snapshot_times;
    file.write_array("snapshot_times", {std::ssize(times)}, times);
    file.write_text("deck", checkpoint.deck);
  };
  write_snapshot(path, domain, header, field, {true, annotate});
}

Checkpoint read_checkpoint(const Path& path, const Communicator& ranks) {
  Checkpoint checkpoint;
  ranks.together([&] {
    const Hdf5File file = Hdf5File::open(path);
    const int version = require_known_format(file, path);
    const SnapshotHeader header = read_header(file);
    checkpoint.state.time = header.time;
    checkpoint.state.step = header.step;
    checkpoint.state.order.order = header.order;
    checkpoint.state.frame = header.frame;
    const auto read = [&]<class T>(const std::string& name, T& number) {
      file.read_attribute<T>(name, {&number, 1});
    };
    for_each_number(checkpoint, version, read);
    const auto echo = version >= 2 ? file.read_array<double>("echo") : std::vector<double>();
    for (std::size_t i = 0; i + 3 < echo.size(); i += 4)
      checkpoint.state.echo.parcels.push_back({echo[i], echo[i + 1], echo[i + 2], echo[i + 3]});
    checkpoint.record.snapshot_times = file.read_array<double>("snapshot_times");
    if (version == 1)
      checkpoint.record.format_1_snapshots = std::ssize(checkpoint.record.snapshot_times);
    checkpoint.deck = file.read_text("deck");
    Checksum stored = 0;
    read("state_checksum", stored);
    if (stored != state_checksum(checkpoint, version, file.read_array<int>("multi_index"))) {
      throw RunError(fmt::format("the state in {} does not match its checksum", path.string()));
    }
  });
  return checkpoint;
}

Field read_checkpoint_field(const Path& path, const Domain& domain, int order) {
  Checksum stored = 0;
  Field field;
  domain.ranks.together([&] {
    field = Field(domain.slab.points, order);
    const Hdf5File file = Hdf5File::open(path);
    file.read_attribute<Checksum>("data_checksum", {&stored, 1});
    if (!domain.grid.homogeneous() && file.read_array<double>("length") != domain.grid.lengths()) {
      throw RunError(fmt::format("/length in {} is not that of its deck", path.string()));
    }
  });
  read_verified(path, stored_fields(order, true), domain, stored, &field);
  return field;
}

}  // namespace rarefy
