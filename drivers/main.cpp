#include <CLI/CLI.hpp>
#include <algorithm>

#include "commands.hpp"
#include "deck/text.hpp"
#include "io/folder.hpp"
#include "io/hdf5.hpp"
#include "process.hpp"
#include "simd/instruction_set.hpp"

namespace rarefy {
namespace {

void add_deck_arguments(CLI::App& command, DeckArguments& deck) {
  command.add_option("DECK", deck.file, "The problem, as a TOML file")->required();
  command
      .add_option("--set", deck.overrides, "Override a key, as in time.end=0.5; may be repeated")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

// Names the word on the command line that was not understood, and the nearest that would be.
std::string explain(CLI::App& app, const CLI::ParseError& error) {
  CLI::App* const command = app.get_subcommands().empty() ? &app : app.get_subcommands()[0];
  std::vector<std::string> known;
  for (const CLI::App* const choice : command->get_subcommands({}))
    known.push_back(choice->get_name());
  for (const CLI::Option* const option : command->get_options())
    known.push_back(option->get_name());
  std::string text = error.what();
  if (const std::vector<std::string> unknown = command->remaining(); !unknown.empty()) {
    const std::string nearest = nearest_name(unknown[0], known);
    text = excerpt(unknown[0]) + " is not expected here";
    if (!nearest.empty()) text += "; did you mean " + nearest + "?";
  }
  return text + " (see rarefy " + (command == &app ? "" : command->get_name() + ' ') + "--help)";
}

// The deck that a run wrote into its folder resumes that run.
Path default_output(const Path& deck, bool resume) {
  Path folder = deck.has_parent_path() ? deck.parent_path() : ".";
  std::error_code absent;
  if (resume && deck.filename() == deck_name &&
      std::filesystem::exists(folder / history_name, absent))
    return folder;
  return "runs" / deck.stem();
}

ExitCode dispatch(int argc, char** argv) {
  CLI::App app("Rarefy solves the Boltzmann equation for rarefied gases.", "rarefy");
  app.require_subcommand(1);
  app.set_version_flag("--version", version_text,
                       "Print the version, libraries and instruction set");
  app.footer(
      "Exit codes: 0 finished, 75 stopped with a checkpoint, 2 bad input, 1 the run failed.");

  DeckArguments deck;
  RunOptions options;
  std::string output;
  std::vector<std::string> walltimes;
  std::int64_t max_steps = -1;
  CLI::App& run = *app.add_subcommand("run", "Run a deck, alone or under mpirun or srun");
  add_deck_arguments(run, deck);
  run.add_option("--output", output, "Folder for the results (default: runs/DECK_NAME)")
      ->type_name("DIR");
  run.add_flag("--resume", options.resume,
               "Go on from the newest good checkpoint, if a run has begun");
  CLI::App& converge =
      *app.add_subcommand("converge", "Estimate the error of every field and load, by its cause");
  add_deck_arguments(converge, deck);
  converge
      .add_option("--output", output,
                  "Folder for the runs and the table (default: runs/DECK_NAME-converge)")
      ->type_name("DIR");
  for (CLI::App* const command : {&run, &converge}) {
    command->add_flag("--overwrite", options.overwrite, "Replace what the folder holds");
    command
        ->add_option("--walltime", walltimes,
                     "Stop with a checkpoint within this time; of several, the shortest")
        ->type_name("[[D-]HH:]MM:SS")
        ->allow_extra_args(false);
    command->add_flag("--quiet", options.quiet, "Print only warnings and errors");
  }
  run.add_option("--max-steps", max_steps, "Stop with a checkpoint after this many more steps")
      ->type_name("N")
      ->check(CLI::Range(std::int64_t{0}, std::int64_t{1} << 62).description(""));
  int ranks = 1;
  CLI::App& check =
      *app.add_subcommand("check", "Check a deck, and show what a run would do and cost");
  add_deck_arguments(check, deck);
  check.add_option("--ranks", ranks, "Plan for this many MPI ranks")
      ->type_name("N")
      ->check(CLI::Range(1, 1 << 24).description(""));

  std::string folder;
  std::string reference;
  CLI::App& compare = *app.add_subcommand("compare", "Print L2 errors at common times, as CSV");
  compare.add_option("DIR", folder, "The output folder of a run")->required();
  compare.add_option("REFERENCE_DIR", reference, "That of another, on any grid of the domain")
      ->required();

  app.add_subcommand("sweep", "Run a deck for many values of its keys, and draw the curve");
  std::vector<std::string> quantities;
  std::string unit;
  CLI::App& convert = *app.add_subcommand("convert", "Print quantities as a deck would read them");
  convert.add_option("QUANTITY", quantities, "Such as \"5 mbar\"")->required();
  convert.add_option("--to", unit, "The unit to print them in (default: SI)")->type_name("UNIT");

  std::string name;
  CLI::App& example = *app.add_subcommand("example", "List the shipped decks, or print one");
  example.add_option("NAME", name, "The deck to print");
  app.add_subcommand("keys", "List every deck key, with its default and range");

  // Under a launcher, only a run has work for more than one process.
  const bool speaks = launcher_rank().value_or(0) == 0;
  if (argc > 1 && std::string_view(argv[1]) == "sweep") {
    if (speaks) sweep_command({argv + 2, argv + argc});
    return success;
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (!speaks) return success;  // rank 0 gives the exit code, once its message is out
    if (error.get_exit_code() != 0) throw InputError(explain(app, error));
    app.exit(error);
    return success;
  }
  if (const char* const wanted = std::getenv("RAREFY_INSTRUCTION_SET")) use_instruction_set(wanted);
  if (run.parsed()) {
    options.output =
        run.count("--output") > 0 ? Path(output) : default_output(deck.file, options.resume);
    if (max_steps >= 0) options.max_steps = max_steps;
    return run_command(Job::run, deck, options, walltimes);
  }
  if (converge.parsed()) {
    options.output = converge.count("--output") > 0
                         ? Path(output)
                         : default_output(deck.file, false) += "-converge";
    return run_command(Job::converge, deck, options, walltimes);
  }
  if (!speaks) return success;
  if (check.parsed()) return check_command(deck, ranks);
  if (convert.parsed()) return convert_command(quantities, unit);
  if (compare.parsed()) return compare_command(folder, reference);
  return example.parsed() ? example_command(name) : keys_command();
}

}  // namespace
}  // namespace rarefy

int main(int argc, char** argv) {
  rarefy::skip_hdf5_exit_handler();
  try {
    return rarefy::dispatch(argc, argv);
  } catch (const std::exception& error) {
    rarefy::report(error);
    return rarefy::exit_code_of(error);
  }
}
