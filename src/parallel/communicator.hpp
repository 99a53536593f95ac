#pragma once

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace rarefy {

/// Throws unless an MPI call succeeded.
void check_mpi(int status);

/// A caller's objects may outlive MPI_Finalize, and must then free nothing of MPI's.
bool mpi_has_ended();

/// A private duplicate of an MPI communicator. Every operation is collective.
class Communicator {
 public:
  /// One process, which needs no MPI.
  Communicator() = default;
  explicit Communicator(MPI_Comm parent);
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;
  ~Communicator();

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }
  [[nodiscard]] MPI_Comm handle() const { return handle_; }

  void sum(std::span<double> values) const;
  [[nodiscard]] std::uint64_t wrapping_sum(std::uint64_t value) const;
  void max(std::span<double> values) const;
  [[nodiscard]] double max(double value) const;
  [[nodiscard]] bool all(bool condition) const { return max(condition ? 0 : 1) == 0; }
  void broadcast(std::string& text, int from = 0) const;

  /// The sum of `value` over the ranks before this one.
  [[nodiscard]] std::int64_t sum_before(std::int64_t value) const;
  /// Those of all ranks in order, on rank 0; empty on the others.
  [[nodiscard]] std::vector<double> gather(const std::vector<double>& values) const;

  /// Counts doubles of the solution that this rank has sent to another. Not collective.
  void count_sent(std::int64_t doubles) const { bytes_sent_ += 8 * doubles; }
  [[nodiscard]] std::int64_t bytes_sent() const { return bytes_sent_; }

  /// Runs work that makes no collective call. If it throws on any rank, all ranks throw the first
  /// such rank's message, as an InputError or a SystemFault if it was one, and else as a RunError.
  void together(const std::function<void()>& work) const;
  /// The same, with the work done by rank 0 alone.
  void on_root(const std::function<void()>& work) const;

 private:
  MPI_Comm handle_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
  mutable std::int64_t bytes_sent_ = 0;
};

}  // namespace rarefy
