#include "run/console.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <filesystem>

#include "support/units.hpp"

namespace rarefy {
namespace {

// mpirun gives its ranks a pseudo-terminal even when its own output goes to a file.
bool writes_to_terminal() {
  if (isatty(STDOUT_FILENO) == 0) return false;
  if (std::getenv("OMPI_COMM_WORLD_RANK") == nullptr) return true;
  std::error_code error;
  const std::string launcher_output =
      std::filesystem::read_symlink(fmt::format("/proc/{}/fd/1", getppid()), error);
  return launcher_output.starts_with("/dev/pts/") || launcher_output.starts_with("/dev/tty");
}

std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

// A log that cannot be written is no reason to lose a run.
void put(std::FILE* stream, const std::string& text) {
  std::fputs(text.c_str(), stream);
  std::fflush(stream);
}

}  // namespace

Console::Console(bool speaks, bool quiet)
    : speaks_(speaks), chatty_(speaks && !quiet), terminal_(chatty_ && writes_to_terminal()) {}

void Console::clear_bar() {
  if (bar_shown_) put(stdout, "\r\033[K");
  bar_shown_ = false;
}

void Console::say(const std::string& text) {
  if (!chatty_) return;
  clear_bar();
  put(stdout, text + '\n');
}

void Console::warn(const std::string& text) {
  warnings_.push_back(text);
  if (!speaks_) return;
  clear_bar();
  put(stderr, fmt::format("warning: {}\n", text));
}

void Console::begin_progress(double done) {
  done_at_begin_ = done;
  tenths_shown_ = static_cast<int>(10 * done);
  since_begin_ = since_shown_ = Stopwatch();
}

void Console::show_progress(const std::function<Progress()>& progress, double done) {
  if (!chatty_) return;
  const auto tenths = static_cast<int>(10 * done);
  const double waited = since_shown_.seconds();
  if (terminal_ ? bar_shown_ && waited < 0.1 : tenths == tenths_shown_ && waited < 60) return;
  tenths_shown_ = tenths;
  since_shown_ = Stopwatch();

  const double left = done > done_at_begin_
                          ? since_begin_.seconds() * (1 - done) / (done - done_at_begin_)
                          : HUGE_VAL;
  const auto [step, where, detail] = progress();
  const std::string rest = " left " + format_duration(left);
  if (!terminal_)
    return say(fmt::format("{:3.0f}%  step {:<6} {}{}{}", 100 * done, step, where, detail, rest));
  constexpr int width = 14;
  const std::string bar = fmt::format(
      "[{:.<{}}] {}", std::string(static_cast<std::size_t>(width * done), '#'), width, where);
  const std::size_t room = terminal_columns() - 1;
  const std::string line = bar + ((bar + detail + rest).size() <= room ? detail : "") + rest;
  // Wrapping is off too, since under mpirun the width may be unknown.
  put(stdout, fmt::format("\033[?7l\r{}\033[K\033[?7h", line.substr(0, room)));
  bar_shown_ = true;
}

}  // namespace rarefy
