#include "io/step_log.hpp"

#include <fcntl.h>

#include <charconv>
#include <fstream>

#include "rarefy/error.hpp"

namespace rarefy {

StepLog::StepLog(const Path& path, const std::string& header, std::int64_t last_kept_step)
    : file_(path, O_WRONLY | O_CREAT | O_APPEND) {
  std::ifstream existing(path, std::ios::binary);
  std::string line;
  const auto next_whole_line = [&] { return std::getline(existing, line) && !existing.eof(); };
  if (last_kept_step >= 0 && next_whole_line()) size_ = std::ssize(line) + 1;
  while (size_ > 0 && next_whole_line()) {
    std::int64_t step = 0;
    const auto parsed = std::from_chars(line.data(), line.data() + line.size(), step);
    if (parsed.ec == std::errc() && step > last_kept_step) break;
    if (parsed.ec == std::errc()) last_step_found_ = step;
    size_ += std::ssize(line) + 1;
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
