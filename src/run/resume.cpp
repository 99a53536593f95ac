#include "run/resume.hpp"

#include <fmt/format.h>

#include <sstream>

#include "deck/findings.hpp"
#include "deck/keys.hpp"
#include "deck/mesh_source.hpp"
#include "deck/overrides.hpp"
#include "deck/reader.hpp"
#include "io/folder.hpp"
#include "io/stored_mesh.hpp"
#include "io/summary.hpp"
#include "run/report.hpp"
#include "support/system_fault.hpp"

namespace rarefy {
namespace {

// Takes over what `settings` leaves open, refuses a change to the problem itself, and lists the
// other changes.
std::vector<std::string> continue_from(Settings earlier, Settings& settings) {
  VelocitySettings& velocity = settings.velocity;
  if (!velocity.scale) velocity.scale = earlier.velocity.scale;
  if (!velocity.center) velocity.center = earlier.velocity.center;
  if (!settings.scale.min) settings.scale.min = earlier.scale.min;
  if (!settings.scale.max) settings.scale.max = earlier.scale.max;
  // A deck that gives no order once meant the usual one, and a run that began so keeps it.
  const bool kept_usual = velocity.order_is_auto && !earlier.velocity.order_is_auto &&
                          earlier.velocity.order == velocity.order;
  if (settings.order.tolerance || earlier.order.tolerance || kept_usual) {
    velocity.order = earlier.velocity.order;
    velocity.order_is_auto = earlier.velocity.order_is_auto;
    if (velocity.collision_order == earlier.velocity.collision_order)
      velocity.collision_order_is_auto = earlier.velocity.collision_order_is_auto;
  }
  if (kept_usual && !settings.places.contains("adapt.order.max"))
    settings.order.max = earlier.order.max;

  Findings findings(settings);
  const auto refuse = [&](const std::string& key, const std::string& now,
                          const std::string& before) {
    findings.add(key, fmt::format("it is {}, but the run to resume has {}; restore that, or start "
                                  "a new run with another --output",
                                  now, before));
  };
  const auto compare_tables = [&](const char* name, std::size_t now, std::size_t before) {
    if (now != before) refuse(name, fmt::format("{} tables", now), std::to_string(before));
  };
  compare_tables("gas.component", settings.gas.components.size(), earlier.gas.components.size());
  compare_tables("gas.pair", settings.gas.pairs.size(), earlier.gas.pairs.size());
  compare_tables("initial", settings.initial.size(), earlier.initial.size());
  compare_tables("solid", settings.surfaces.size() - settings.boundaries,
                 earlier.surfaces.size() - earlier.boundaries);
  compare_tables("probe", settings.probes.size(), earlier.probes.size());
  if (settings.is_steady != earlier.is_steady)
    refuse("steady", settings.is_steady ? "given" : "left out",
           earlier.is_steady ? "it" : "[time]");
  findings.throw_if_any();
  const std::vector<Key> keys = keys_of(settings);
  const std::vector<Key> earlier_keys = keys_of(earlier);
  const auto refuse_unshared = [&](const std::vector<Key>& own, const std::vector<Key>& other,
                                   const char* now, const char* before) {
    const auto lone = std::ranges::find_if(
        own, [&](const Key& key) { return std::ranges::count(other, key.name, &Key::name) == 0; });
    if (lone != own.end()) refuse(lone->name, now, before);
  };
  if (settings.grid_kind == GridKind::mesh || earlier.grid_kind == GridKind::mesh) {
    refuse_unshared(keys, earlier_keys, "given", "none");
    refuse_unshared(earlier_keys, keys, "left out", "it");
    findings.throw_if_any();
  }
  const auto value_of = [](const Key& key) { return key.applies() ? key.write() : "left out"; };
  std::vector<std::string> changes;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const std::string value = value_of(keys[i]);
    if (!keys[i].fixed && value != value_of(earlier_keys[i])) {
      changes.push_back(fmt::format("Changed   {} from {:.60} to {:.60}", keys[i].name,
                                    value_of(earlier_keys[i]), value));
    }
    if (!keys[i].fixed) continue;
    if (value != value_of(earlier_keys[i])) refuse(keys[i].name, value, value_of(earlier_keys[i]));
    if (!keys[i].formulas || !keys[i].applies()) continue;
    for (const std::string& name : definitions_used(value, settings.definitions)) {
      const std::string& text = settings.definitions[name];
      if (text != earlier.definitions[name])
        refuse("define." + name, text, earlier.definitions[name]);
    }
  }
  findings.throw_if_any();
  return changes;
}

// A new mesh ratio counts from the present scale.
void rebase_scale(const Settings& earlier, const Settings& settings, State& state) {
  if (settings.scale.ratio != earlier.scale.ratio)
    state.periodic.scale = {state.frame.scale, 0, state.periodic.scale.reference};
}

// A steady answer is judged again if what it was judged by has changed.
void reopen_accuracy(const Settings& earlier, const Settings& settings, State& state) {
  const bool may_climb_further = settings.climbs() &&
                                 state.bounded.order_error.obstacle != OrderError::Obstacle::none &&
                                 (settings.order.max > earlier.order.max ||
                                  settings.steady.max_iterations > earlier.steady.max_iterations);
  if (!settings.is_steady || (settings.accuracy() == earlier.accuracy() && !may_climb_further))
    return;
  state.bounded.settled = 0;
  state.bounded.order_error.obstacle = OrderError::Obstacle::none;
}

// Starting afresh is right only if the folder's run, if any, is this one and never got to a
// checkpoint. Otherwise it would wipe out results.
void allow_fresh_start(const Path& folder, const Settings& settings) {
  const std::optional<Summary> summary = read_summary(folder / summary_name);
  const bool has_results = numbered_files(folder, "snapshot").size() > (settings.is_steady ? 0 : 1);
  if (summary ? summary->has_checkpoint : has_results) {
    throw InputError(
        fmt::format("{} holds a run whose checkpoints are gone, so it cannot be "
                    "resumed; use --overwrite to start again, or another --output",
                    folder.string()));
  }
  if (!has_results) return;
  Settings copy = settings;
  continue_from(read_deck(load_deck(folder / deck_name)), copy);
}

std::vector<Path> checkpoints_newest_first(const Path& folder, const Communicator& ranks) {
  std::string steps;
  ranks.on_root([&] {
    for (const auto& file : numbered_files(folder, "checkpoint"))
      steps += fmt::format("{} ", file.first);
  });
  ranks.broadcast(steps);
  std::vector<Path> paths;
  std::istringstream stream(steps);
  for (Index step = 0; stream >> step;) paths.insert(paths.begin(), folder / checkpoint_name(step));
  return paths;
}

// The folder's deck is newer than any checkpoint's, which serves if that file is gone.
std::string last_resolved_deck(const Path& folder) {
  std::string deck = read_text(folder / deck_name);
  if (deck.starts_with(resolved_deck_heading)) return deck;
  const auto checkpoints = numbered_files(folder, "checkpoint");
  std::vector<Path> newest_first;
  for (const auto& file : checkpoints) newest_first.insert(newest_first.begin(), file.second);
  for (const Path& file : newest_first) {
    try {
      return patiently([&] { return read_checkpoint(file, Communicator()).deck; });
    } catch (const SystemFault&) {
      throw;
    } catch (const RunError&) {  // damage is reported when the run resumes
      continue;
    }
  }
  return {};
}

// Of the newest checkpoint that can be read; null if the run has none.
std::shared_ptr<const Mesh> stored_mesh(const Path& folder) {
  for (auto left = numbered_files(folder, "checkpoint"); !left.empty();
       left.erase(std::prev(left.end()))) {
    try {
      return patiently([&] { return read_mesh(Hdf5File::open(left.rbegin()->second)); });
    } catch (const SystemFault&) {
      throw;
    } catch (const std::runtime_error&) {  // damage is reported when the run resumes
      continue;
    }
  }
  return nullptr;
}

void require_same_mesh_file(const Settings& settings) {
  const std::uint64_t stored = settings.grid.mesh->mesh->source;
  if (hash_of_mesh_sources(settings).value_or(stored) == stored) return;
  const bool is_one = settings.grid_kind == GridKind::mesh;
  throw InputError(
      settings.message(is_one ? "space.mesh" : "solid",
                       fmt::format("{} has changed since the run to resume began; restore it, or "
                                   "start a new run with another --output",
                                   is_one ? settings.mesh.file : "a solid's file")));
}

// A file that fails once and reads well at the next try was never damaged.
template <class Read>
auto read_twice_if_bad(const Read& read) {
  try {
    return patiently(read);
  } catch (const SystemFault&) {
    throw;
  } catch (const RunError&) {
    return patiently(read);
  }
}

[[noreturn]] void give_up(const SystemFault& fault) {
  throw RunError(
      fmt::format("{}. Nothing was changed; use --resume again once it can be read", fault.what()));
}

}  // namespace

Settings read_settings(const DeckInput& input, const RunOptions& options, const Communicator& ranks,
                       Console& console) {
  if (const std::string warning = launcher_mismatch_warning(); !warning.empty())
    console.warn(warning);
  std::string earlier_deck;
  std::shared_ptr<const Mesh> resumed_mesh;
  try {
    ranks.on_root([&] {
      if (!options.resume) return;
      earlier_deck = last_resolved_deck(options.output);
      if (earlier_deck.find("\nmesh_refinement = ") != std::string::npos)
        resumed_mesh = stored_mesh(options.output);
    });
  } catch (const SystemFault& fault) {
    give_up(fault);
  }
  ranks.broadcast(earlier_deck);
  Settings settings;
  DeckSource source = input.source;
  if (resumed_mesh) source.mesh = resumed_mesh;
  const auto read = [&] {
    const OverrideHistory history(input, earlier_deck);
    for (const std::string& note : history.notes) console.say(note);
    settings = read_overridden_deck(source, history.to_apply);
    // A run keeps the grid of the release that began it.
    const bool was_unfitted =
        !earlier_deck.empty() && earlier_deck.find("fit_jumps = true") == std::string::npos;
    if (was_unfitted && !settings.has_mesh_files() && settings.grid_kind == GridKind::elements &&
        !settings.places.contains("space.fit_jumps")) {
      std::vector<Override> overrides = history.to_apply;
      overrides.push_back({"space.fit_jumps=false", 1, {}});
      settings = read_overridden_deck(input.source, overrides);
    }
    settings.override_comments = history.comments();
  };
  // One rank reads the mesh, or has it made, for all.
  ranks.on_root([&] {
    read();
    if (!settings.has_mesh_files()) return;
    source.mesh = settings.grid.mesh->mesh;
    if (resumed_mesh) require_same_mesh_file(settings);
  });
  Mesh::share(source.mesh, ranks);
  ranks.together([&] {
    if (!ranks.is_root()) read();
  });
  return settings;
}

std::optional<Resumption> resume(const Path& folder, Settings& settings, const Domain& domain,
                                 const MemoryBudget& memory, Console& console) {
  const std::vector<Path> paths = checkpoints_newest_first(folder, domain.ranks);
  if (paths.empty()) {
    domain.ranks.on_root([&] { allow_fresh_start(folder, settings); });
    return std::nullopt;
  }
  for (const Path& path : paths) {
    try {
      Checkpoint checkpoint =
          read_twice_if_bad([&] { return read_checkpoint(path, domain.ranks); });
      const Settings earlier = read_deck({checkpoint.deck, path.string(), ".",
                                          settings.grid.mesh ? settings.grid.mesh->mesh : nullptr});
      // A run begun in format 1 keeps its kind of step, unless it is asked for the other.
      TimeOptions& time = settings.time;
      if (checkpoint.record.format_1_snapshots > 0 && !time.must_be_exponential())
        time.cfl = time.courant();
      const std::vector<std::string> changes = continue_from(earlier, settings);
      rebase_scale(earlier, settings, checkpoint.state);
      reopen_accuracy(earlier, settings, checkpoint.state);
      const int order = checkpoint.state.order.order;
      settings.resumed_order = order;
      settings.velocity.beam_directions = checkpoint.state.bounded.beam_directions;
      memory.require(order);
      Solution solution = read_twice_if_bad(
          [&] { return read_checkpoint_solution(path, domain, checkpoint.state); });
      for (const std::string& change : changes) console.say(change);
      return Resumption{std::move(solution), checkpoint.record};
    } catch (const SystemFault& fault) {
      give_up(fault);
    } catch (const RunError& damage) {
      console.warn(fmt::format("checkpoint {} is damaged, and is passed over: {}", path.string(),
                               damage.what()));
    }
  }
  throw InputError(
      fmt::format("{} has no good checkpoint; restore one from a backup, or use "
                  "--overwrite to start again",
                  folder.string()));
}

}  // namespace rarefy
