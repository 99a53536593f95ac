#pragma once

#include <string>
#include <vector>

#include "solver/state.hpp"
#include "support/stopwatch.hpp"

namespace rarefy {

/// What a run says, on the one rank that `speaks`. Warnings go to standard error, even if quiet.
class Console {
 public:
  Console(bool speaks, bool quiet);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() { clear_bar(); }

  void say(const std::string& text);
  void warn(const std::string& text);
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  /// Progress from `start_time` to `end_time`: a bar on a terminal, and in a log a line at each
  /// tenth of the way and once a minute.
  void begin_progress(double start_time, double end_time);
  void show_progress(const State& state, double indicator);

 private:
  void clear_bar();

  bool speaks_;
  bool chatty_;
  bool terminal_;
  bool bar_shown_ = false;
  std::vector<std::string> warnings_;
  double start_time_ = 0;
  double end_time_ = 0;
  int tenths_shown_ = 0;
  Stopwatch since_begin_;
  Stopwatch since_shown_;
};

}  // namespace rarefy
