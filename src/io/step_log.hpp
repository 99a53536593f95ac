#pragma once

#include <cstdint>
#include <string>

#include "io/files.hpp"

namespace rarefy {

/// A CSV file whose rows start with a step number. Rows gather in memory until `flush`.
class StepLog {
 public:
  /// Keeps the whole rows up to `last_kept_step` that the file already has, and drops the rest.
  StepLog(const Path& path, const std::string& header, std::int64_t last_kept_step);

  /// The step of the last row that was kept; -1 if none was.
  [[nodiscard]] std::int64_t last_step_found() const { return last_step_found_; }

  /// Append whole rows here.
  [[nodiscard]] std::string& pending() { return pending_; }

  /// If the rows do not fit on the disk, the file keeps only whole ones.
  void flush();
  /// Returns once all rows are on the disk.
  void sync();

 private:
  File file_;
  Index size_ = 0;
  std::int64_t last_step_found_ = -1;
  std::string pending_;
};

}  // namespace rarefy
