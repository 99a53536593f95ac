#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "io/files.hpp"

namespace rarefy {

// The files of an output folder.
constexpr const char* deck_name = "deck.toml";
constexpr const char* history_name = "history.csv";
constexpr const char* errors_name = "errors.csv";
constexpr const char* surfaces_name = "surfaces.csv";
constexpr const char* probes_name = "probes.csv";
constexpr const char* summary_name = "summary.json";
constexpr const char* xdmf_name = "fields.xdmf";
constexpr const char* damaged_suffix = ".damaged";
constexpr const char* superseded_suffix = ".superseded";
std::string snapshot_name(Index number);
std::string checkpoint_name(Index step);

/// The files named PREFIX-NUMBER.h5, by number. The prefix is "snapshot" or "checkpoint".
std::map<Index, Path> numbered_files(const Path& folder, const std::string& prefix);

/// Every file in the folder that has one of a run's names, those set aside included.
/// Checkpoints come first and the summary next, so removing them in order never leaves a checkpoint
/// without its history.
std::vector<Path> run_files(const Path& folder);

/// Keeps other runs out of a folder. The system drops the lock when the process ends in any way.
class FolderLock {
 public:
  /// Throws an InputError if another run holds it.
  explicit FolderLock(const Path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

  /// False on a file system without locks.
  [[nodiscard]] bool effective() const { return effective_; }
  /// Takes over the lock file of a killed run, so that it is removed at the end.
  void adopt() { owns_file_ = true; }

 private:
  Path path_;
  bool owns_file_;
  bool effective_ = true;
  std::unique_ptr<File> file_;
};

}  // namespace rarefy
