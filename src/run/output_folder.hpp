#pragma once

#include <optional>

#include "deck/settings.hpp"
#include "io/folder.hpp"
#include "parallel/communicator.hpp"
#include "rarefy/run.hpp"

namespace rarefy {

/// Guards a run's folder: no other run may use it, and no results go without being asked for.
/// Every function is collective.
class OutputFolder {
 public:
  /// If the folder exists, locks it and checks that the options allow its use. Changes no result.
  OutputFolder(const RunOptions& options, const Settings& settings, const Communicator& ranks);

  /// Makes the folder, and removes the files of an earlier run.
  void start_afresh();

  /// Sets aside what came after a checkpoint at `step` with this many snapshots: later snapshots
  /// until they are written again, and later checkpoints, which were passed over as damaged.
  void rewind(Index step, Index snapshots);

  [[nodiscard]] const Path& path() const { return options_.output; }
  /// On rank 0: whether the file system let the folder be locked.
  [[nodiscard]] bool lock_failed() const { return lock_ && !lock_->effective(); }

 private:
  void claim(const Settings& settings);

  const RunOptions& options_;
  const Communicator& ranks_;
  std::optional<FolderLock> lock_;
};

}  // namespace rarefy
