#include "io/folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <optional>
#include <thread>

#include "rarefy/error.hpp"

namespace rarefy {
namespace {

namespace fs = std::filesystem;

// Only the spelling that a run itself gives a number counts.
std::optional<Index> number_in(const std::string& name, const std::string& prefix) {
  if (!name.starts_with(prefix + '-')) return std::nullopt;
  Index number = -1;
  std::from_chars(name.data() + prefix.size() + 1, name.data() + name.size(), number);
  if (number < 0 || (name != snapshot_name(number) && name != checkpoint_name(number))) {
    return std::nullopt;
  }
  return number;
}

std::vector<Path> entries_of(const Path& folder) {
  if (!fs::is_directory(folder)) return {};
  std::vector<Path> entries;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    if (!entry.is_directory()) entries.push_back(entry.path());
  }
  std::sort(entries.begin(), entries.end());
  return entries;
}

bool is_still_named(const File& file, const Path& path) {
  struct stat held {};
  struct stat named {};
  return ::fstat(file.descriptor(), &held) == 0 && ::stat(path.c_str(), &named) == 0 &&
         held.st_ino == named.st_ino;
}

}  // namespace

std::string snapshot_name(Index number) { return fmt::format("snapshot-{:04}.h5", number); }
std::string checkpoint_name(Index step) { return fmt::format("checkpoint-{:09}.h5", step); }

std::map<Index, Path> numbered_files(const Path& folder, const std::string& prefix) {
  std::map<Index, Path> files;
  for (const Path& path : entries_of(folder)) {
    if (const auto number = number_in(path.filename(), prefix)) files[*number] = path;
  }
  return files;
}

std::vector<Path> run_files(const Path& folder) {
  std::multimap<int, Path> ranked;
  for (const Path& path : entries_of(folder)) {
    const bool suffixed =
        path.extension() == damaged_suffix || path.extension() == superseded_suffix;
    std::string name = suffixed ? path.stem() : path.filename();
    if (is_partial(path)) name.erase(name.find(partial_suffix));
    if (number_in(name, "checkpoint")) {
      ranked.emplace(0, path);
    } else if (name == summary_name || name == xdmf_name) {
      ranked.emplace(1, path);
    } else if (name == deck_name || name == history_name || name == errors_name ||
               name == surfaces_name || name == probes_name || number_in(name, "snapshot")) {
      ranked.emplace(2, path);
    }
  }
  std::vector<Path> files;
  for (const auto& entry : ranked) files.push_back(entry.second);
  return files;
}

// The ranks of a killed job may outlive their launcher by a moment, hence the short wait.
FolderLock::FolderLock(const Path& folder)
    : path_(folder / ".rarefy.lock"), owns_file_(!fs::exists(path_)) {
  for (int attempt = 0; attempt < 20; ++attempt) {
    file_ = std::make_unique<File>(path_, O_RDWR | O_CREAT);
    if (::flock(file_->descriptor(), LOCK_EX | LOCK_NB) == 0) {
      if (is_still_named(*file_, path_)) return;
      owns_file_ = true;  // its holder ended and removed it meanwhile
    } else if (errno != EWOULDBLOCK && errno != EINTR) {
      effective_ = false;
      return;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
  throw InputError(
      fmt::format("{} is in use by another run; wait for it to end, or choose another --output",
                  folder.string()));
}

FolderLock::~FolderLock() {
  if (owns_file_) ::unlink(path_.c_str());
}

}  // namespace rarefy
