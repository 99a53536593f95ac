#include "run/resume.hpp"

#include <fmt/core.h>

#include <sstream>

#include "deck/findings.hpp"
#include "deck/keys.hpp"
#include "deck/reader.hpp"
#include "io/folder.hpp"
#include "io/summary.hpp"
#include "rarefy/error.hpp"

namespace rarefy {
namespace {

// Takes over what `settings` leaves open, and refuses a change to the problem itself.
void continue_from(Settings earlier, Settings& settings) {
  VelocitySettings& velocity = settings.velocity;
  if (!velocity.scale) velocity.scale = earlier.velocity.scale;
  if (!velocity.center) velocity.center = earlier.velocity.center;
  if (settings.order.tolerance || earlier.order.tolerance) velocity.order = earlier.velocity.order;

  Findings findings(settings);
  const auto refuse = [&](const std::string& key, const std::string& now,
                          const std::string& before) {
    findings.add(key, fmt::format("it is {}, but the run to resume has {}; restore that, or start "
                                  "a new run with another --output",
                                  now, before));
  };
  if (settings.initial.size() != earlier.initial.size()) {
    refuse("initial", fmt::format("{} tables", settings.initial.size()),
           std::to_string(earlier.initial.size()));
    findings.throw_if_any();
  }
  const std::vector<Key> keys = keys_of(settings);
  const std::vector<Key> earlier_keys = keys_of(earlier);
  const auto value_of = [](const Key& key) { return key.applies() ? key.write() : "left out"; };
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (!keys[i].fixed) continue;
    const std::string value = value_of(keys[i]);
    if (value != value_of(earlier_keys[i])) refuse(keys[i].name, value, value_of(earlier_keys[i]));
    if (!keys[i].is_formula || !keys[i].applies()) continue;
    for (const std::string& name : definitions_used(value, settings.definitions)) {
      const std::string& text = settings.definitions[name];
      if (text != earlier.definitions[name])
        refuse("define." + name, text, earlier.definitions[name]);
    }
  }
  findings.throw_if_any();
}

// A new mesh ratio counts from the present scale.
void rebase_scale(const Settings& earlier, const Settings& settings, State& state) {
  if (settings.scale.ratio != earlier.scale.ratio)
    state.scale = {state.frame.scale, 0, state.scale.reference};
}

// Starting afresh is right only if the folder's run, if any, is this one and never got to a
// checkpoint. Otherwise it would wipe out results.
void allow_fresh_start(const Path& folder, const Settings& settings) {
  const std::optional<Summary> summary = read_summary(folder / summary_name);
  const bool has_results = numbered_files(folder, "snapshot").size() > 1;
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

}  // namespace

std::optional<Resumption> resume(const Path& folder, Settings& settings, const Domain& domain,
                                 const MemoryBudget& memory, Console& console) {
  const std::vector<Path> paths = checkpoints_newest_first(folder, domain.ranks);
  if (paths.empty()) {
    domain.ranks.on_root([&] { allow_fresh_start(folder, settings); });
    return std::nullopt;
  }
  for (const Path& path : paths) {
    try {
      Checkpoint checkpoint = read_checkpoint(path, domain.ranks);
      const Settings earlier = read_deck({checkpoint.deck, path.string()});
      continue_from(earlier, settings);
      rebase_scale(earlier, settings, checkpoint.state);
      const int order = checkpoint.state.order.order;
      settings.resumed_order = order;
      memory.require(order);
      return Resumption{{checkpoint.state, read_checkpoint_field(path, domain, order)},
                        checkpoint.record};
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
