#pragma once

#include <optional>
#include <set>

#include "io/step_log.hpp"
#include "io/summary.hpp"
#include "run/console.hpp"
#include "run/method.hpp"
#include "run/output_folder.hpp"
#include "run/probes.hpp"
#include "solver/solver.hpp"

namespace rarefy {

/// Writes a run's files, and warns once of each kind of poor resolution. At any moment the files
/// agree with the newest checkpoint or run ahead of it, never behind. Every function is collective.
class Recorder {
 public:
  /// Begins the folder's files, or with an `earlier` record takes them back to its checkpoint.
  /// `clock` started with this invocation.
  Recorder(OutputFolder& folder, const Settings& settings, const Problem& problem,
           const Domain& domain, Solver& solver, Console& console, const Stopwatch& clock,
           const std::optional<Record>& earlier);

  /// The history row of the present step, and a snapshot if it is at an output time.
  void record_step();
  /// A steady run's one snapshot, which replaces any before.
  void record_iterate();
  void flush();
  void write_checkpoint();

  /// Brings every file up to date. `reason` may be empty.
  void close(const std::string& status, const std::string& reason);
  /// The same, as far as it can be done; it throws nothing and is not collective.
  void close_after_failure(const std::string& reason) noexcept;

  [[nodiscard]] std::optional<double> exact_error() const { return summary_.exact_error; }

  [[nodiscard]] const std::optional<FlowNumbers>& flow() const { return summary_.flow; }

  [[nodiscard]] const Summary& summary() const { return summary_; }

  /// After `close`: the poor resolution of any invocation, at its worst.
  [[nodiscard]] const std::vector<std::string>& closing_warnings() const {
    return closing_warnings_;
  }

 private:
  void describe_state();  ///< collective
  void open_logs(std::int64_t last_kept_step);
  void append_history_row();
  void record_probes(bool with_lines);
  void flush_logs();
  void watch_resolution(bool is_output);
  void write_snapshot();
  void record_failure(const std::string& reason) noexcept;
  void write_xdmf();
  void write_summary();
  [[nodiscard]] Record record();
  [[nodiscard]] std::optional<double> gas_constant() const;

  Path folder_;
  const Settings& settings_;
  const Method& method_;
  const Problem& problem_;
  const Domain& domain_;
  Solver& solver_;
  Console& console_;
  const Stopwatch& clock_;
  SharedWriter writer_;
  std::string deck_;
  Record record_;
  double earlier_wall_seconds_;
  std::int64_t earlier_bytes_sent_;
  Summary summary_;
  std::set<std::size_t> told_;   // the kinds of Shortfall
  std::set<std::size_t> known_;  // those, and the ones of earlier invocations
  std::string species_warning_;  // the first
  std::vector<std::string> closing_warnings_;
  double next_output_ = 0;
  std::int64_t checkpoint_step_ = -1;
  std::size_t listed_snapshots_ = 0;
  std::optional<Probes> probes_;
  std::optional<StepLog> history_;  // these three on rank 0 only
  std::optional<StepLog> probe_log_;
  std::optional<StepLog> errors_;
};

}  // namespace rarefy
