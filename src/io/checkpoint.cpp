#include "io/checkpoint.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include "support/system_fault.hpp"

namespace rarefy {
namespace {

// Calls visit(attribute name, number) for what a checkpoint adds to a snapshot's header. The names
// and their order belong to the file format.
template <class Self, class Visit>
void for_each_number(Self& checkpoint, int version, const Visit& visit) {
  auto& state = checkpoint.state;
  visit("scale_base", state.periodic.scale.base);
  visit("scale_exponent", state.periodic.scale.exponent);
  visit("scale_reference", state.periodic.scale.reference);
  visit("order_reference", state.order.reference);
  visit("order_calm_steps", state.order.calm_steps);
  visit("order_patience", state.order.patience);
  visit("order_lowered", state.order.lowered);
  visit("step_size", state.step_size);
  visit("step_stiffness", state.periodic.stiffness);
  visit("implicit_steps", state.implicit_steps);
  auto& record = checkpoint.record;
  visit("wall_seconds", record.wall_seconds);
  visit("worst_indicator", record.worst_indicator);
  visit("worst_spatial_tail", record.worst_spatial_tail);
  Timings::for_each(record.seconds, [&](const char* phase, auto& seconds, int since) {
    if (version >= since) visit(std::string("seconds_") + phase, seconds);
  });
  if (version < 2) return;
  visit("worst_order_error", record.worst_order_error);
  visit("format_1_snapshots", record.format_1_snapshots);
  visit("echo_variation", state.periodic.echoes[0].largest_variation);
  visit("mirrors", state.symmetry.mirrors);
  visit("symmetry_axis", state.symmetry.axis);
  visit("exponential_steps", state.periodic.exponential_steps);
  visit("bytes_sent", record.bytes_sent);
  visit("proposed_step", state.proposed_step);
  visit("density_unit", state.bounded.density_unit);
  visit("disturbance", state.bounded.disturbance);
  visit("iterations", state.bounded.iterations);
  visit("residual", state.bounded.residual);
  visit("dilution", state.bounded.dilution);
  visit("order_change", state.bounded.order_change);
  visit("has_earlier", state.bounded.has_earlier);
  visit("settled", state.bounded.settled);
  if (version < 3) return;
  visit("earlier_iterations", state.bounded.earlier_iterations);
  visit("earlier_order", state.bounded.earlier_order);
  visit("drag", state.bounded.drag);
  visit("is_balanced", state.bounded.safeguards.is_balanced);
  visit("captures_shocks", state.bounded.safeguards.captures_shocks);
  visit("beam_directions", state.bounded.beam_directions);
  visit("companion_order", state.bounded.companion_order);
  visit("companion_time", state.bounded.companion_time);
  visit("companion_step", state.bounded.companion_step);
}

std::vector<double> flattened(const Echo& echo) {
  std::vector<double> numbers;
  for (const auto& [degree, wavenumber, flight, amplitude] : echo.parcels)
    numbers.insert(numbers.end(), {degree, wavenumber, flight, amplitude});
  return numbers;
}

// What a mixture has beyond one gas: the count of density shares and those; then for each later
// echo its variation, the count of its numbers, and those.
std::vector<double> component_state(const State& state) {
  const std::vector<double>& shares = state.bounded.density_shares;
  if (shares.size() == 1 && state.periodic.echoes.size() == 1) return {};
  std::vector<double> numbers{static_cast<double>(shares.size())};
  numbers.insert(numbers.end(), shares.begin(), shares.end());
  for (const Echo& echo : std::span(state.periodic.echoes).subspan(1)) {
    const std::vector<double> parcels = flattened(echo);
    numbers.insert(numbers.end(), {echo.largest_variation, static_cast<double>(parcels.size())});
    numbers.insert(numbers.end(), parcels.begin(), parcels.end());
  }
  return numbers;
}

void add_parcels(const std::vector<double>& numbers, Echo& echo) {
  for (std::size_t i = 0; i + 3 < numbers.size(); i += 4)
    echo.parcels.push_back({numbers[i], numbers[i + 1], numbers[i + 2], numbers[i + 3]});
}

void set_component_state(const std::vector<double>& numbers, State& state) {
  std::size_t next = 0;
  const auto counted = [&] {
    std::vector<double> list;
    for (const double count = numbers.at(next++); static_cast<double>(list.size()) < count;)
      list.push_back(numbers.at(next++));
    return list;
  };
  state.bounded.density_shares = counted();
  while (next < numbers.size()) {
    Echo& echo = state.periodic.echoes.emplace_back();
    echo.largest_variation = numbers[next++];
    add_parcels(counted(), echo);
  }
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
  if (version >= 2) add_all(flattened(checkpoint.state.periodic.echoes[0]));
  if (version >= 3) add_all(checkpoint.state.bounded.order_error.numbers());
  if (const std::vector<double> more = component_state(checkpoint.state); !more.empty())
    add_all(more);
  return hash;
}

}  // namespace

SnapshotHeader header_of(const State& state, std::optional<double> gas_constant) {
  return {state.time, state.step, state.order.order, state.frame, gas_constant};
}

void write_checkpoint(SharedWriter& writer, const Path& path, const Domain& domain,
                      const Checkpoint& checkpoint, const Field& field,
                      const std::vector<StoredArray>& arrays) {
  const SnapshotHeader header = header_of(checkpoint.state, checkpoint.gas_constant);
  const auto annotate = [&](Hdf5File& file, Checksum data) {
    const auto write = [&](const std::string& name, auto number) {
      file.write_attribute<decltype(number)>(name, {&number, 1});
    };
    for_each_number(checkpoint, format_version, write);
    const std::vector<double> echo = flattened(checkpoint.state.periodic.echoes[0]);
    file.write_array("echo", {std::ssize(echo)}, echo);
    const std::vector<double> error = checkpoint.state.bounded.order_error.numbers();
    file.write_array("order_error", {std::ssize(error)}, error);
    if (const std::vector<double> more = component_state(checkpoint.state); !more.empty())
      file.write_array("component_state", {std::ssize(more)}, more);
    write("state_checksum",
          state_checksum(checkpoint, format_version, multi_index_table(header.order)));
    write("data_checksum", data);
    const std::vector<double>& times = checkpoint.record.snapshot_times;
    file.write_array("snapshot_times", {std::ssize(times)}, times);
    file.write_text("deck", checkpoint.deck);
  };
  write_snapshot(writer, path, domain, header, field, {true, arrays, annotate, false});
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
    if (version >= 2)
      add_parcels(file.read_array<double>("echo"), checkpoint.state.periodic.echoes[0]);
    if (file.has("component_state"))
      set_component_state(file.read_array<double>("component_state"), checkpoint.state);
    if (version >= 3)
      checkpoint.state.bounded.order_error =
          OrderError::from_numbers(file.read_array<double>("order_error"));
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

// The arrays are checked here in equal shares, and read later in the shares that the solver needs.
Solution read_checkpoint_solution(const Path& path, const Domain& domain, const State& state) {
  const Communicator& ranks = domain.ranks;
  Solution solution{state, {}};
  Checksum stored = 0;
  std::vector<Table> tables;
  ranks.together([&] {
    const Hdf5File file = Hdf5File::open(path);
    Field& field = solution.field =
        Field(domain.slab.points, state.order.order, read_header(file).composition);
    tables = field_tables(domain, field, state.frame, true);
    for (int part = 0; part < field.parts(); ++part) {
      tables.end()[part - field.parts()].keep = [&field, part](Index point, const double* row) {
        std::copy_n(row, field.size(), field.row(point, part));
      };
    }
    file.read_attribute<Checksum>("data_checksum", {&stored, 1});
    if (!have_same_points(read_grid(file), domain.grid))
      throw RunError(fmt::format("the grid in {} is not that of its deck", path.string()));
    std::vector<std::string> names;
    for (const char* const name : {"faces", "earlier", "ordinates", "earlier_gas",
                                   "earlier_surfaces", "companion", "wall_temperatures"}) {
      names.emplace_back(name);
      for (int part = 0; part < field.parts(); ++part) {
        if (const std::string prefix = field.composition().prefix(part); !prefix.empty())
          names.push_back(prefix + name);
      }
    }
    for (const std::string& name : names) {
      if (!file.has(name)) continue;
      const Grid rows{1, {file.shape(name).at(0), 1, 1}};
      const Index first = rows.size() * ranks.rank() / ranks.size();
      tables.push_back(
          {{name, 8}, rows, first, rows.size() * (ranks.rank() + 1) / ranks.size() - first});
    }
  });
  read_verified(path, tables, ranks, stored);

  solution.read_array = [path, &ranks](const std::string& name, std::span<double> values) {
    const Table table = array_table(ranks, name, std::ssize(values));
    const auto read = [&] {
      table.read(Hdf5File::open(path), table.grid, table.first, table.count,
                 [&](Index i, const double* row) {
                   std::copy_n(row, table.width, &values[(i - table.first) * table.width]);
                 });
    };
    patiently([&] { ranks.together(read); });
  };
  return solution;
}

}  // namespace rarefy
