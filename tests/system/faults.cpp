// Preloaded into rarefy to make a write go wrong. FAULT_FILE is a part of the file's name,
// FAULT_RANK the rank, and FAULT_SKIP the number of its writes that go well first. FAULT_KIND is
//   full: this and later writes fail as on a full disk;
//   kill: the process dies after half of the write;
//   lose: the write reports success and stores nothing;
//   stale: reads fail instead, as with a stale file handle, FAULT_COUNT times;
//   unlockable: the file system has no locks.
#include <dlfcn.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <string>

namespace {

std::string setting(const char* name, const char* otherwise) {
  const char* const value = std::getenv(name);
  return value != nullptr ? value : otherwise;
}

bool strikes(int descriptor) {
  static int writes = 0;
  if (setting("OMPI_COMM_WORLD_RANK", setting("PMI_RANK", "0").c_str()) !=
      setting("FAULT_RANK", "0"))
    return false;
  std::error_code error;
  const std::string name =
      std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor), error);
  return name.find(setting("FAULT_FILE", "no file")) != std::string::npos &&
         writes++ >= std::stoi(setting("FAULT_SKIP", "0"));
}

}  // namespace

// The declarations of these in the system's headers name their parameters differently.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" ssize_t pwrite(int descriptor, const void* data, size_t size, off_t offset) {
  static const auto real = reinterpret_cast<decltype(&pwrite)>(dlsym(RTLD_NEXT, "pwrite"));
  const std::string kind = setting("FAULT_KIND", "full");
  if (kind == "stale" || !strikes(descriptor)) return real(descriptor, data, size, offset);
  if (kind == "lose") return static_cast<ssize_t>(size);
  if (kind == "kill" && real(descriptor, data, size / 2, offset) >= 0) std::raise(SIGKILL);
  errno = ENOSPC;
  return -1;
}

extern "C" ssize_t pread(int descriptor, void* data, size_t size, off_t offset) {
  static const auto real = reinterpret_cast<decltype(&pread)>(dlsym(RTLD_NEXT, "pread"));
  static int failures = 0;
  if (setting("FAULT_KIND", "") != "stale" || !strikes(descriptor) ||
      failures++ >= std::stoi(setting("FAULT_COUNT", "1"))) {
    return real(descriptor, data, size, offset);
  }
  errno = ESTALE;
  return -1;
}

extern "C" int flock(int descriptor, int operation) noexcept {
  static const auto real = reinterpret_cast<int (*)(int, int)>(dlsym(RTLD_NEXT, "flock"));
  if (setting("FAULT_KIND", "") != "unlockable") return real(descriptor, operation);
  errno = ENOLCK;
  return -1;
}

extern "C" ssize_t pwrite64(int descriptor, const void* data, size_t size, off64_t offset) {
  return pwrite(descriptor, data, size, offset);
}

extern "C" ssize_t pread64(int descriptor, void* data, size_t size, off64_t offset) {
  return pread(descriptor, data, size, offset);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
