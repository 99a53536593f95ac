#include "run/run.hpp"

#include <omp.h>

#include "deck/problem.hpp"
#include "io/xdmf.hpp"
#include "run/flow_numbers.hpp"
#include "run/method.hpp"
#include "run/recorder.hpp"
#include "run/report.hpp"
#include "run/results.hpp"
#include "run/resume.hpp"
#include "run/stop_policy.hpp"
#include "simd/instruction_set.hpp"
#include "support/units.hpp"
#include "support/version.hpp"

namespace rarefy {
namespace {

class Run {
 public:
  Run(const DeckInput& input, const RunOptions& options, const Communicator& ranks)
      : console_(ranks.is_root(), options.quiet),
        settings_(read_settings(input, options, ranks, console_)),
        options_(options),
        domain_(settings_.grid, ranks),
        folder_(options, settings_, ranks),
        placement_(find_placement(ranks)),
        memory_(settings_, ranks, placement_.node_ranks) {}

  Outcome execute(double startup) {
    std::optional<Resumption> earlier;
    if (options_.resume) earlier = resume(folder_.path(), settings_, domain_, memory_, console_);
    if (earlier && is_over(earlier->solution.state, earlier->record)) return Outcome::finished;

    Solution start = earlier ? std::move(earlier->solution)
                             : method_.initial_solution(settings_, domain_, memory_);
    const Problem problem =
        problem_of(settings_, domain_.ranks, [this](int order) { return memory_.spare(order); });
    const auto owned = method_.make_solver(settings_, problem, domain_, memory_, std::move(start));
    Solver& solver = *owned;
    introduce(problem, solver, earlier.has_value());
    Timings& seconds = solver.seconds();
    if (earlier) seconds = earlier->record.seconds;
    seconds.startup += startup;
    seconds.setup += clock_.seconds();
    const Stopwatch opening;
    Recorder recorder(folder_, settings_, problem, domain_, solver, console_, clock_,
                      earlier ? std::optional(earlier->record) : std::nullopt);
    seconds.output += opening.seconds();
    try {
      if (!earlier) timed(seconds.output, [&] { recorder.record_step(); });
      const char* stop = nullptr;
      try {
        stop = march(solver, recorder);
      } catch (const Unfinished&) {
        store(solver, recorder);
        throw;
      }
      store(solver, recorder);
      recorder.close(stop != nullptr ? "stopped" : "finished", stop != nullptr ? stop : "");
      conclude(solver, recorder, stop);
      return stop != nullptr ? Outcome::stopped : Outcome::finished;
    } catch (const std::exception& error) {
      recorder.close_after_failure(error.what());
      throw;
    }
  }

 private:
  template <class Work>
  static void timed(double& total, const Work& work) {
    const ScopedTimer timer(total);
    work();
  }

  void store(Solver& solver, Recorder& recorder) const {
    solver.seconds().balance();
    const ScopedTimer timer(solver.seconds().output);
    if (settings_.is_steady) recorder.record_iterate();
    recorder.write_checkpoint();
  }

  // How far the run has come: in time, or in the digits of the residual.
  [[nodiscard]] double share_done(const Solver& solver) const {
    const State& state = solver.state();
    if (solver.finished()) return 1;
    if (!settings_.is_steady) return state.time / settings_.time.end;
    return std::clamp(std::log(state.bounded.residual) / std::log(settings_.steady.tolerance), 0.0,
                      0.99);
  }

  [[nodiscard]] Console::Progress progress_of(const Solver& solver) const {
    const State& state = solver.state();
    return {state.step,
            settings_.is_steady ? fmt::format("residual {:.1e}", state.bounded.residual)
                                : fmt::format("t {:<8.4g}", state.time),
            fmt::format(" order {} scale {:#.4g} indicator {:.1e}", state.order.order,
                        state.frame.scale, solver.measures().indicator)};
  }

  [[nodiscard]] std::string place_of(const State& state) const {
    return settings_.is_steady
               ? fmt::format("a residual of {:.2g}", state.bounded.residual)
               : fmt::format("t = {:.6g}{}", state.time, unit_of(settings_, "time"));
  }

  // The loop of steps. Returns why it stopped early, or null.
  const char* march(Solver& solver, Recorder& recorder) {
    const State& state = solver.state();
    Timings& seconds = solver.seconds();
    const Footprint footprint =
        method_.footprint(settings_, domain_.ranks.size(), state.order.order, {});
    StopPolicy policy(options_, settings_.checkpoint, domain_.ranks, clock_, footprint.checkpoint);
    console_.begin_progress(share_done(solver));
    const char* stop = nullptr;
    const auto may_step = [&] {
      if (solver.finished()) return false;
      StopPolicy::Decision decision;
      timed(seconds.stepping, [&] { decision = policy.decide(state.step); });
      stop = decision.stop;
      if (stop != nullptr) return false;
      if (decision.flush) timed(seconds.output, [&] { recorder.flush(); });
      if (decision.checkpoint) {
        const Stopwatch writing;
        timed(seconds.output, [&] { recorder.write_checkpoint(); });
        policy.note_checkpoint(writing.seconds());
      }
      return true;
    };
    if (!may_step()) return stop;

    Stopwatch stepping;
    const auto after_step = [&] {
      seconds.stepping += stepping.seconds();
      seconds.balance();
      timed(seconds.output, [&] {
        note_scheme(solver);
        recorder.record_step();
        console_.show_progress([&] { return progress_of(solver); }, share_done(solver));
      });
      const bool go_on = may_step();
      stepping = Stopwatch();
      return go_on;
    };
    solver.set_interruption([&] { return (stop = policy.reason_to_interrupt()) != nullptr; });
    solver.march(after_step, HUGE_VAL);
    solver.set_interruption(nullptr);
    return stop;
  }

  // Whether a resumed run has nothing left to do. One that was killed just after its last
  // checkpoint still has its summary to write.
  bool is_over(const State& state, const Record& record) {
    if (settings_.is_steady ? !is_solved(settings_.steady, settings_.order, state)
                            : state.time < settings_.time.end)
      return false;
    bool closed = true;
    domain_.ranks.on_root([&] {
      drop_absent_snapshots(folder_.path(), settings_.grid, settings_.gas.composition(), record);
      const std::optional<Summary> summary = read_summary(folder_.path() / summary_name);
      closed = summary && summary->status == "finished" && summary->state.step == state.step;
    });
    if (!domain_.ranks.all(closed) && state.time == settings_.time.end) return false;
    if (!closed) {
      console_.warn(
          fmt::format("{} stopped at t = {} on its way to a later end than time.end = {}; "
                      "give that end again to go on",
                      folder_.path().string(), state.time, settings_.time.end));
    }
    console_.say(fmt::format(
        "{} is already at {}: nothing to do. A {} extends it", folder_.path().string(),
        place_of(state),
        settings_.is_steady ? "lower steady.tolerance or steady.accuracy" : "later time.end"));
    return true;
  }

  void introduce(const Problem& problem, const Solver& solver, bool resumed) {
    const State& state = solver.state();
    const int ranks = domain_.ranks.size();
    std::vector<std::string> warnings = settings_.warnings;
    warnings.push_back(idle_ranks_warning(settings_, ranks));
    warnings.push_back(crowded_cores_warning(placement_, domain_.ranks));
    console_.say(fmt::format("Rarefy {} on {} of {}, with {}", version, count_of(ranks, "rank"),
                             count_of(omp_get_max_threads(), "thread"), instruction_set()));
    console_.say(describe_problem(settings_, state));
    console_.say(describe_gas(settings_, problem));
    if (!solver.finished()) console_.say("Scheme    " + (scheme_ = solver.scheme()));
    if (resumed) console_.say(fmt::format("Resuming  at step {}, {}", state.step, place_of(state)));
    for (const std::string& warning : warnings) {
      if (!warning.empty()) console_.warn(warning);
    }
  }

  void note_scheme(Solver& solver) {
    for (const auto& [text, is_warning] : solver.take_notices())
      is_warning ? console_.warn(text) : console_.say(text);
    if (scheme_ == solver.scheme()) return;
    scheme_ = solver.scheme();
    console_.say(fmt::format("Scheme    {}, from step {}", scheme_, solver.state().step));
  }

  void conclude(Solver& solver, const Recorder& recorder, const char* stop) {
    const State& state = solver.state();
    console_.say(describe_timings(solver.seconds(), state.step, settings_));
    if (const auto error = recorder.exact_error(); error && stop == nullptr) {
      console_.say(fmt::format("L2 error against the exact BKW solution: {:.4g}", *error));
    }
    if (const auto& flow = recorder.flow()) console_.say(describe_flow(*flow));
    if (const std::string loads = describe_loads(settings_, solver.loads());
        !loads.empty() && state.step > 0)
      console_.say(loads);
    if (const std::string text = describe_results(settings_, recorder.summary()); !text.empty())
      console_.say(text);
    if (const std::string text = describe_order_error(state); !text.empty() && stop == nullptr)
      console_.say(text);
    const std::string where =
        fmt::format("{} after {}", place_of(state),
                    count_of(state.step, settings_.is_steady ? "sweep" : "step"));
    console_.say(
        stop == nullptr
            ? fmt::format("Finished at {}. Results are in {}", where, folder_.path().string())
            : fmt::format("Stopped ({}) at {}, with a checkpoint in {}. Continue with --resume",
                          stop, where, folder_.path().string()));
    for (const std::string& warning : recorder.closing_warnings()) console_.warn(warning);
  }

  Stopwatch clock_;
  Console console_;
  Settings settings_;
  const RunOptions& options_;
  Domain domain_;
  OutputFolder folder_;
  Placement placement_;
  MemoryBudget memory_;
  const Method& method_ = method_of(settings_);
  std::string scheme_;
};

}  // namespace

Outcome run_problem(const DeckInput& input, const RunOptions& options, const Communicator& ranks,
                    double startup) {
  return Run(input, options, ranks).execute(startup);
}

}  // namespace rarefy
