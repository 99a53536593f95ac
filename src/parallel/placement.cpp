#include "parallel/placement.hpp"

#include <omp.h>
#include <sched.h>
#include <sys/resource.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <limits>
#include <vector>

namespace rarefy {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

// 1 for each processor that this process may use. With OMP_PROC_BIND the calling thread is already
// pinned to one place, so OpenMP's places count too.
std::vector<int> allowed_processors() {
  std::vector<int> allowed(CPU_SETSIZE);
  cpu_set_t mask;
  if (sched_getaffinity(0, sizeof mask, &mask) != 0) {
    std::fill_n(allowed.begin(), std::min(omp_get_num_procs(), CPU_SETSIZE), 1);
    return allowed;
  }
  for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) allowed[cpu] = CPU_ISSET(cpu, &mask) ? 1 : 0;
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> processors(omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, processors.data());
    for (const int cpu : processors) allowed[cpu % CPU_SETSIZE] = 1;
  }
  return allowed;
}

// A line such as "MemAvailable: 123 kB", in bytes.
double kilobyte_entry(const char* file, const std::string& name, double otherwise) {
  std::ifstream lines(file);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with(name)) return 1024 * std::stod(line.substr(name.size()));
  }
  return otherwise;
}

// The tightest memory limit on the way from this process's control group to the root (v1 or v2).
double control_group_limit() {
  double tightest = unlimited;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool version_2 = line.starts_with("0::");
    if (!version_2 && line.find(":memory:") == std::string::npos) continue;
    const std::filesystem::path root = version_2 ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    for (std::filesystem::path group = line.substr(line.find(":/") + 2);;
         group = group.parent_path()) {
      std::ifstream file(root / group / (version_2 ? "memory.max" : "memory.limit_in_bytes"));
      if (double limit = 0; file >> limit) tightest = std::min(tightest, limit);
      if (!group.has_relative_path()) break;
    }
  }
  return tightest;
}

}  // namespace

Placement find_placement(const Communicator& ranks) {
  const std::vector<int> allowed = allowed_processors();
  std::vector<int> users = allowed;
  Placement placement{1, 0};
  if (ranks.size() > 1) {
    MPI_Comm node = MPI_COMM_NULL;
    check_mpi(MPI_Comm_split_type(ranks.handle(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node));
    check_mpi(MPI_Comm_size(node, &placement.node_ranks));
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, users.data(), CPU_SETSIZE, MPI_INT, MPI_SUM, node));
    check_mpi(MPI_Comm_free(&node));
  }
  for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
    if (allowed[cpu] != 0) placement.cores += 1.0 / users[cpu];
  }
  placement.cores += 1e-9;  // so that thirds add up to a whole core
  return placement;
}

double available_memory(int node_ranks) {
  double bytes =
      std::min(kilobyte_entry("/proc/meminfo", "MemAvailable:", unlimited), control_group_limit());
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    const double mapped = kilobyte_entry("/proc/self/status", "VmSize:", 0);
    bytes = std::min(bytes, node_ranks * (static_cast<double>(limit.rlim_cur) - mapped));
  }
  return bytes;
}

}  // namespace rarefy
