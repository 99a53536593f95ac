#include "run/recorder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <omp.h>

#include "deck/keys.hpp"
#include "deck/overrides.hpp"
#include "io/surface_tables.hpp"
#include "io/xdmf.hpp"
#include "run/exact_error.hpp"
#include "run/flow_numbers.hpp"
#include "run/report.hpp"
#include "run/results.hpp"

namespace rarefy {
namespace {

constexpr const char* history_header =
    "step,time,dt,order,scale,indicator,mass,momentum_x,momentum_y,momentum_z,energy,wall_seconds,"
    "spatial_tail";

// A communicator may have served earlier runs.
std::int64_t bytes_sent_by(const Communicator& ranks) {
  return static_cast<std::int64_t>(ranks.wrapping_sum(ranks.bytes_sent()));
}

}  // namespace

Recorder::Recorder(OutputFolder& folder, const Settings& settings, const Problem& problem,
                   const Domain& domain, Solver& solver, Console& console, const Stopwatch& clock,
                   const std::optional<Record>& earlier)
    : folder_(folder.path()),
      settings_(settings),
      method_(method_of(settings)),
      problem_(problem),
      domain_(domain),
      solver_(solver),
      console_(console),
      clock_(clock),
      writer_(domain.ranks),
      deck_(fmt::format("{}{}\n{}", resolved_deck_heading, settings.override_comments,
                        write_deck(settings))),
      record_(earlier.value_or(Record{})),
      earlier_wall_seconds_(record_.wall_seconds),
      earlier_bytes_sent_(record_.bytes_sent - bytes_sent_by(domain.ranks)) {
  writer_.last_words = [this](const std::string& reason) { record_failure(reason); };
  summary_.status = "running";
  summary_.ranks = domain.ranks.size();
  summary_.threads = omp_get_max_threads();
  summary_.composition = problem.composition;
  summary_.gas_constant = gas_constant();
  if (!settings.probes.empty()) probes_.emplace(settings, domain);
  describe_state();
  summary_.tolerance = settings.order.tolerance;
  const State& state = solver.state();
  if (earlier) {
    const std::vector<Shortfall> so_far = method_.shortfalls(settings, record_, solver);
    for (std::size_t kind = 0; kind < so_far.size(); ++kind) {
      if (!so_far[kind].text.empty()) known_.insert(kind);
    }
    checkpoint_step_ = state.step;
    next_output_ = problem.outputs.next(state.time);
    domain.ranks.on_root([&] { write_xdmf(); });  // first, so that it never lists a removed file
    folder.rewind(state.step, std::ssize(record_.snapshot_times));
  } else {
    folder.start_afresh();
  }
  if (folder.lock_failed()) {
    console.warn(fmt::format("{} cannot be locked on this file system; aim no second run at it",
                             folder_.string()));
  }
  domain.ranks.on_root([&] {
    if (has_exact_solution(settings))
      summary_.exact_error = rarefy::exact_error(settings, problem, state, solver.field().row(0));
    write_summary();
    replace_file(folder_ / deck_name, deck_);
    open_logs(checkpoint_step_);
  });
}

void Recorder::describe_state() {
  if (problem_.composition.is_mixture())
    summary_.amounts = mean_densities(domain_, solver_.field());
  summary_.gas = gas_properties(settings_, problem_, summary_.amounts);
  if (settings_.gas.is_si) summary_.flow = flow_numbers(problem_, domain_, solver_);
  if (solver_.state().step > 0)
    summary_.results = results_of(settings_, problem_, domain_.ranks, solver_);
  if (!probes_) return;
  static_cast<void>(probes_->read(solver_.field(), solver_.state(), false));
  summary_.probes = probes_->readings();
}

void Recorder::open_logs(std::int64_t last_kept_step) {
  history_.emplace(folder_ / history_name, history_header + method_.headings(settings_, solver_),
                   last_kept_step);
  if (history_->last_step_found() != last_kept_step) {
    console_.warn(fmt::format("{} has lost its rows for steps {} to {}",
                              (folder_ / history_name).string(), history_->last_step_found() + 1,
                              last_kept_step));
  }
  if (probes_ && !problem_.steady)
    probe_log_.emplace(folder_ / probes_name, probes_->header(), last_kept_step);
  if (has_exact_solution(settings_))
    errors_.emplace(folder_ / errors_name, "step,time,f", last_kept_step);
}

std::optional<double> Recorder::gas_constant() const {
  return settings_.gas.is_si ? std::optional(problem_.gas_constant) : std::nullopt;
}

Record Recorder::record() {
  record_.seconds = solver_.seconds();
  record_.wall_seconds = earlier_wall_seconds_ + clock_.seconds();
  return record_;
}

void Recorder::record_step() {
  if (history_) append_history_row();
  const bool is_output = !problem_.steady && solver_.state().time >= next_output_;
  watch_resolution(is_output);
  if (!problem_.steady) record_probes(is_output);
  if (!is_output) return;
  write_snapshot();
  next_output_ = problem_.outputs.next(solver_.state().time);
}

void Recorder::record_iterate() {
  record_.snapshot_times.clear();
  write_snapshot();
  record_probes(true);
}

void Recorder::record_probes(bool with_lines) {
  if (!probes_) return;
  const std::string rows = probes_->read(solver_.field(), solver_.state(), with_lines);
  if (probe_log_) probe_log_->pending() += rows;
  if (!problem_.steady) return;
  const std::string table = probes_->header() + '\n' + rows;
  domain_.ranks.on_root([&] { replace_file(folder_ / probes_name, table); });
}

void Recorder::flush_logs() {
  if (history_) history_->flush();
  if (probe_log_) probe_log_->flush();
}

void Recorder::append_history_row() {
  const State& state = solver_.state();
  const Measures measures = solver_.measures();
  fmt::format_to(std::back_inserter(history_->pending()), "{},{},{},{},{},{},{},{:.6f},{:.6g}",
                 state.step, state.time, state.step_size, state.order.order, state.frame.scale,
                 measures.indicator, fmt::join(measures.invariants, ","),
                 earlier_wall_seconds_ + clock_.seconds(), measures.spatial_tail);
  history_->pending() += method_.cells(solver_);
  history_->pending() += '\n';
}

void Recorder::watch_resolution(bool is_output) {
  method_.note_resolution(settings_, solver_, is_output, record_);
  if (problem_.steady) return;  // told at the end
  const std::vector<Shortfall> now = method_.shortfalls(settings_, record_, solver_);
  for (std::size_t kind = 0; kind < now.size(); ++kind) {
    if (known_.contains(kind) || now[kind].text.empty()) continue;
    console_.warn(fmt::format("at t = {:.6g}{} {}", solver_.state().time,
                              unit_of(settings_, "time"), now[kind].text));
    told_.insert(kind);
    known_.insert(kind);
  }
}

void Recorder::write_snapshot() {
  const State& state = solver_.state();
  std::vector<double>& times = record_.snapshot_times;
  rarefy::write_snapshot(writer_, folder_ / snapshot_name(std::ssize(times)), domain_,
                         header_of(state, gas_constant()), solver_.field(),
                         {settings_.output.coefficients});
  times.push_back(state.time);
  if (settings_.gas.is_si && problem_.composition.is_molecular() && species_warning_.empty())
    species_warning_ =
        species_warning(settings_, flow_numbers(problem_, domain_, solver_), domain_, solver_);
  const std::vector<SurfaceReport> loads = solver_.loads();
  const std::string surfaces = loads.empty() ? ""
                                             : surface_table(solver_.surface_points(), loads,
                                                             problem_.composition, domain_.ranks);
  domain_.ranks.on_root([&] {
    if (!loads.empty()) replace_file(folder_ / surfaces_name, surfaces);
    std::filesystem::remove(folder_ / (snapshot_name(std::ssize(times) - 1) + superseded_suffix));
    if (errors_) {
      summary_.exact_error =
          rarefy::exact_error(settings_, problem_, state, solver_.field().row(0));
      errors_->pending() +=
          fmt::format("{},{},{}\n", state.step, state.time, *summary_.exact_error);
      errors_->flush();
    }
    flush_logs();
    // The list is written whole, so a long one may lag by 1% rather than cost quadratic time.
    if (times.size() > listed_snapshots_ + listed_snapshots_ / 100) write_xdmf();
  });
}

void Recorder::write_xdmf() {
  rarefy::write_xdmf(folder_, settings_.grid, problem_.composition, record_);
  listed_snapshots_ = record_.snapshot_times.size();
}

void Recorder::flush() {
  domain_.ranks.on_root([&] { flush_logs(); });
}

void Recorder::write_checkpoint() {
  const State& state = solver_.state();
  if (state.step == checkpoint_step_) return;
  record_.bytes_sent = earlier_bytes_sent_ + bytes_sent_by(domain_.ranks);
  domain_.ranks.on_root([&] {
    history_->sync();
    if (errors_) errors_->sync();
    if (probe_log_) probe_log_->sync();
  });
  rarefy::write_checkpoint(writer_, folder_ / checkpoint_name(state.step), domain_,
                           {state, record(), deck_, gas_constant()}, solver_.field(),
                           solver_.arrays());
  checkpoint_step_ = state.step;
  domain_.ranks.on_root([&] {
    for (auto files = numbered_files(folder_, "checkpoint"); files.size() > 2;
         files.erase(files.begin())) {
      std::filesystem::remove(files.begin()->second);
    }
    write_summary();
  });
}

void Recorder::write_summary() {
  const State& state = solver_.state();
  summary_.scheme = solver_.usual_scheme();
  summary_.state = state;
  summary_.record = record();
  summary_.indicator = solver_.measures().indicator;
  summary_.collision_order = solver_.measures().collision_order;
  summary_.directions = solver_.measures().directions;
  summary_.elements = settings_.grid.mesh ? settings_.grid.planes() : 0;
  if (problem_.region) summary_.surfaces = solver_.loads();
  summary_.transfer = writer_.transfer();
  summary_.has_checkpoint = checkpoint_step_ >= 0;
  summary_.warnings = console_.warnings();
  summary_.warnings.insert(summary_.warnings.end(), closing_warnings_.begin(),
                           closing_warnings_.end());
  rarefy::write_summary(folder_ / summary_name, summary_);
}

void Recorder::close(const std::string& status, const std::string& reason) {
  describe_state();
  summary_.status = status;
  summary_.reason = reason;
  const std::vector<Shortfall> worst = method_.shortfalls(settings_, record_, solver_);
  for (std::size_t kind = 0; kind < worst.size(); ++kind) {
    if (!worst[kind].text.empty() && (worst[kind].repeated || !told_.contains(kind)))
      closing_warnings_.push_back("in this run " + worst[kind].text);
  }
  if (!species_warning_.empty()) closing_warnings_.push_back(species_warning_);
  if (!writer_.unused_hints().empty()) {
    closing_warnings_.push_back(
        fmt::format("RAREFY_MPI_IO_HINTS: this MPI library does not use {} on this file system",
                    fmt::join(writer_.unused_hints(), ", ")));
  }
  domain_.ranks.on_root([&] {
    flush_logs();
    write_xdmf();
    write_summary();
  });
}

void Recorder::close_after_failure(const std::string& reason) noexcept {
  if (history_) record_failure(reason);
}

void Recorder::record_failure(const std::string& reason) noexcept {
  const auto attempt = [&](const auto& work) {
    try {
      work();
    } catch (const std::exception&) {  // the first failure is the one to report
    }
  };
  attempt([&] {
    summary_.status = "failed";
    summary_.results.clear();  // which are of an earlier state, as are the next
    summary_.probes.clear();
    summary_.reason = reason;
    write_summary();
  });
  attempt([&] { flush_logs(); });
  attempt([&] {
    if (!record_.snapshot_times.empty()) write_xdmf();
  });
}

}  // namespace rarefy
