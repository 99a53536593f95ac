#include "converge/converge.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sstream>

#include "converge/estimates.hpp"
#include "deck/keys.hpp"
#include "deck/reader.hpp"
#include "deck/value_types.hpp"
#include "initial/stored_run.hpp"
#include "io/folder.hpp"
#include "io/stored_mesh.hpp"
#include "run/console.hpp"
#include "run/run.hpp"

namespace rarefy {
namespace {

namespace fs = std::filesystem;

constexpr const char* study_name = "converge.toml";
constexpr const char* table_name = "converge.csv";
constexpr std::array run_names{"base", "order",     "collision_order",
                               "grid", "time_step", "iteration"};

// An earlier release wrote fewer keys, and the usual orders where a deck gave none.
bool is_same_study(const std::string& earlier, const std::string& deck) {
  const auto lines_of = [&](const std::string& text) {
    const bool is_older = earlier.find("\naccuracy = ") == std::string::npos;
    std::vector<std::string> lines;
    std::istringstream stream(text);
    for (std::string line; std::getline(stream, line);) {
      if (is_older && line == "order = \"auto\"") line = "order = 8";
      if (is_older && line == "collision_order = \"auto\"") line = "collision_order = 15";
      const bool is_new =
          line.starts_with("accuracy = ") || line.starts_with("fit_jumps = ") ||
          (line.starts_with("max = ") && deck.find("\norder = \"auto\"") != std::string::npos);
      if (!is_older || !is_new) lines.push_back(line);
    }
    return lines;
  };
  return lines_of(earlier) == lines_of(deck);
}

class Study {
 public:
  Study(const RunOptions& options, const Communicator& ranks)
      : options_(options),
        ranks_(ranks),
        console_(ranks.is_root(), options.quiet),
        base_(options.output / run_names[0]) {}

  Outcome execute(const DeckInput& input) {
    claim_folder(input);
    console_.say(fmt::format("Running   the deck as it is, in {}", base_.string()));
    if (run(input, base_) == Outcome::stopped) return stopped();

    DeckSource resolved{{}, (base_ / deck_name).string(), base_};
    ranks_.on_root([&] {
      resolved.bytes = read_text(base_ / deck_name);
      resolved.mesh = read_mesh(Hdf5File::open(StoredRun::file_of(base_)));
    });
    Mesh::share(resolved.mesh, ranks_);
    ranks_.broadcast(resolved.bytes);
    Settings settings;
    Summary summary;
    ranks_.together([&] {
      settings = read_deck(resolved);
      summary = read_summary(base_ / summary_name).value();
    });
    if (settings.velocity.order_is_auto && summary.collision_order > 0)
      settings.velocity.collision_order = summary.collision_order;
    const std::array refinements = refinements_of(settings, summary);
    std::optional<Estimates> estimates;
    ranks_.on_root([&] { estimates.emplace(settings, base_, refinements); });
    std::vector<std::string> failures;
    for (std::size_t i = 0; i < refinements.size(); ++i) {
      const Refinement& refinement = refinements[i];
      if (refinement.overrides.empty()) continue;
      const Path folder = options_.output / refinement.cause;
      console_.say(fmt::format("Running   with {:.100}",
                               fmt::format("{}", fmt::join(refinement.overrides, ", "))));
      try {
        if (refine(resolved, settings, summary, refinement, folder) == Outcome::stopped)
          return stopped();
        ranks_.on_root([&] { estimates.value().add(i, folder); });
      } catch (const Error& error) {
        failures.push_back(fmt::format("the effect of the {} is unknown, since its run failed: {}",
                                       refinement.cause, error.what()));
      }
    }
    ranks_.on_root([&] {
      replace_file(options_.output / table_name, estimates.value().csv());
      console_.say(fmt::format("\n{}\nThe table is {}", estimates.value().report(),
                               (options_.output / table_name).string()));
    });
    if (!failures.empty()) throw RunError(fmt::format("{}", fmt::join(failures, "\n")));
    return Outcome::finished;
  }

 private:
  // Runs of different decks must not end up in one table.
  void claim_folder(const DeckInput& input) const {
    if (options_.output.empty()) throw InputError("--output is empty; name a folder");
    ranks_.on_root([&] {
      const std::string deck = write_deck(read_deck(input.source, input.overrides));
      const std::string earlier = read_text(options_.output / study_name);
      const bool has_runs = std::ranges::any_of(
          run_names, [&](const char* name) { return fs::exists(options_.output / name); });
      if (!is_same_study(earlier, deck) && has_runs && !options_.overwrite) {
        throw InputError(
            fmt::format("{} holds the study of another deck; replace it with --overwrite, or "
                        "choose another --output",
                        options_.output.string()));
      }
      for (const char* const name : run_names) {
        if (!options_.overwrite || !fs::is_directory(options_.output / name)) continue;
        const FolderLock lock(options_.output / name);
        for (const Path& file : run_files(options_.output / name)) fs::remove(file);
      }
      fs::create_directories(options_.output);
      fs::remove(options_.output / table_name);
      replace_file(options_.output / study_name, deck);
    });
  }

  Outcome run(const DeckInput& input, const Path& folder) const {
    RunOptions options = options_;
    options.output = folder;
    options.resume = options.quiet = true;
    options.overwrite = false;
    if (options.walltime) *options.walltime -= clock_.seconds();
    return run_problem(input, options, ranks_);
  }

  // A steady run starts from the first one's answer, at its final order, unless that answer is
  // unphysical between its points.
  Outcome refine(const DeckSource& resolved, const Settings& settings, const Summary& summary,
                 const Refinement& refinement, const Path& folder) const {
    DeckInput input{resolved, {}};
    if (settings.is_steady && settings.order.tolerance)
      input.overrides = {"adapt.order.enabled=false",
                         fmt::format("velocity.order={}", summary.state.order.order)};
    if (settings.velocity.order_is_auto) {
      input.overrides = {
          fmt::format("velocity.order={}", summary.state.order.order),
          fmt::format("velocity.collision_order={}", settings.velocity.collision_order)};
    }
    if (settings.has_elements())
      input.overrides.emplace_back(settings.is_steady ? "steady.accuracy=none"
                                                      : "time.accuracy=none");
    if (settings.guess) input.overrides.emplace_back("steady.guess=none");
    input.overrides.insert(input.overrides.end(), refinement.overrides.begin(),
                           refinement.overrides.end());
    if (!settings.is_steady) return run(input, folder);
    DeckInput guessed = input;
    guessed.overrides.push_back(fmt::format("initial=[{{file={}, distribution=true}}]",
                                            types::Path::write(fs::absolute(base_).string())));
    try {
      return run(guessed, folder);
    } catch (const InputError&) {
      return run(input, folder);
    }
  }

  Outcome stopped() {
    console_.say("Stopped, with a checkpoint. Give the same command again to go on");
    return Outcome::stopped;
  }

  Stopwatch clock_;
  const RunOptions& options_;
  const Communicator& ranks_;
  Console console_;
  Path base_;
};

}  // namespace

Outcome converge(const DeckInput& input, const RunOptions& options, const Communicator& ranks) {
  return Study(options, ranks).execute(input);
}

}  // namespace rarefy
