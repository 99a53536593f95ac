#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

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

  struct Progress {
    std::int64_t step;
    std::string where;
    std::string detail;  ///< left out on a narrow terminal
  };
  /// A bar on a terminal, and in a log a line at each tenth of the way and once a minute.
  void begin_progress(double done);
  void show_progress(const std::function<Progress()>& progress, double done);

 private:
  void clear_bar();

  bool speaks_;
  bool chatty_;
  bool terminal_;
  bool bar_shown_ = false;
  std::vector<std::string> warnings_;
  double done_at_begin_ = 0;
  int tenths_shown_ = 0;
  Stopwatch since_begin_;
  Stopwatch since_shown_;
};

}  // namespace rarefy
