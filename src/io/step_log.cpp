#include "io/step_log.hpp"

#include <fcntl.h>

#include <charconv>

#include "rarefy/error.hpp"

namespace rarefy {

StepLog::StepLog(const Path& path, const std::string& header, std::int64_t last_kept_step)
    : file_(path, O_WRONLY | O_CREAT | O_APPEND) {
  std::string line;
  bool keeping = last_kept_step >= 0;
  const auto take_line = [&] {
    std::int64_t step = 0;
    if (std::from_chars(line.data(), line.data() + line.size(), step).ec == std::errc()) {
      keeping = step <= last_kept_step;
      if (keeping) last_step_found_ = step;
    }
    if (keeping) size_ += std::ssize(line);
    line.clear();
  };
  if (keeping) {
    read_in_pieces(path, [&](std::string_view piece) {
      for (std::size_t i = 0; i < piece.size() && keeping; ++i) {
        line += piece[i];
        if (piece[i] == '\n') take_line();
      }
    });
  }
  file_.truncate(size_);
  if (size_ == 0) pending_ = header + '\n';
}

void StepLog::flush() {
  try {
    file_.write(pending_);
  } catch (const RunError&) {
    file_.truncate(size_);
    throw;
  }
  size_ += std::ssize(pending_);
  pending_.clear();
}

void StepLog::sync() {
  flush();
  file_.sync();
}

}  // namespace rarefy
