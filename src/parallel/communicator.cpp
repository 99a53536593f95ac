#include "parallel/communicator.hpp"

#include <algorithm>
#include <array>
#include <new>
#include <numeric>

#include "support/system_fault.hpp"

namespace rarefy {
namespace {

// MPI counts are ints.
void reduce(std::span<double> values, MPI_Op operation, MPI_Comm handle) {
  constexpr std::size_t piece = std::size_t{1} << 26;
  for (std::size_t first = 0; first < values.size(); first += piece) {
    const auto count = static_cast<int>(std::min(piece, values.size() - first));
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, &values[first], count, MPI_DOUBLE, operation, handle));
  }
}

}  // namespace

void check_mpi(int status) {
  if (status == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  MPI_Error_string(status, text.data(), &length);
  throw std::runtime_error(std::string("MPI failed: ") + text.data());
}

bool mpi_has_ended() {
  int finalized = 0;
  MPI_Finalized(&finalized);
  return finalized != 0;
}

Communicator::Communicator(MPI_Comm parent) {
  int initialised = 0;
  MPI_Initialized(&initialised);
  if (initialised == 0) throw InputError("MPI is not initialised; call MPI_Init_thread first");
  check_mpi(MPI_Comm_dup(parent, &handle_));
  check_mpi(MPI_Comm_rank(handle_, &rank_));
  check_mpi(MPI_Comm_size(handle_, &size_));
}

Communicator::~Communicator() {
  if (handle_ != MPI_COMM_NULL && !mpi_has_ended()) MPI_Comm_free(&handle_);
}

void Communicator::sum(std::span<double> values) const {
  if (size_ > 1) reduce(values, MPI_SUM, handle_);
}

std::uint64_t Communicator::wrapping_sum(std::uint64_t value) const {
  if (size_ > 1) check_mpi(MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_UINT64_T, MPI_SUM, handle_));
  return value;
}

void Communicator::max(std::span<double> values) const {
  if (size_ > 1) reduce(values, MPI_MAX, handle_);
}

double Communicator::max(double value) const {
  max(std::span(&value, 1));
  return value;
}

void Communicator::broadcast(std::string& text, int from) const {
  if (size_ == 1) return;
  auto length = static_cast<int>(text.size());
  check_mpi(MPI_Bcast(&length, 1, MPI_INT, from, handle_));
  text.resize(length);
  check_mpi(MPI_Bcast(text.data(), length, MPI_CHAR, from, handle_));
}

std::int64_t Communicator::sum_before(std::int64_t value) const {
  std::int64_t sum = 0;
  if (size_ > 1) check_mpi(MPI_Exscan(&value, &sum, 1, MPI_INT64_T, MPI_SUM, handle_));
  return is_root() ? 0 : sum;
}

std::vector<double> Communicator::gather(const std::vector<double>& values) const {
  if (size_ == 1) return values;
  const auto count = static_cast<int>(values.size());
  std::vector<int> counts(size_);
  check_mpi(MPI_Gather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, 0, handle_));
  std::vector<int> starts(size_ + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  std::vector<double> all(starts.back());
  check_mpi(MPI_Gatherv(values.data(), count, MPI_DOUBLE, all.data(), counts.data(), starts.data(),
                        MPI_DOUBLE, 0, handle_));
  return all;
}

void Communicator::together(const std::function<void()>& work) const {
  constexpr char input_error = 'i';
  constexpr char run_error = 'r';
  constexpr char system_fault = 's';
  std::string failure;  // the kind, then the message
  try {
    work();
  } catch (const InputError& error) {
    failure = input_error + std::string(error.what());
  } catch (const SystemFault& error) {
    failure = system_fault + std::string(error.what());
  } catch (const std::bad_alloc&) {
    failure = system_fault + ("rank " + std::to_string(rank_)) +
              " ran out of memory; use more nodes, fewer points or a lower order";
  } catch (const std::exception& error) {
    failure = run_error + std::string(error.what());
  }
  const auto first = size_ - static_cast<int>(max(failure.empty() ? 0 : size_ - rank_));
  if (first == size_) return;
  broadcast(failure, first);
  if (failure[0] == input_error) throw InputError(failure.substr(1));
  if (failure[0] == system_fault) throw SystemFault(failure.substr(1));
  throw RunError(failure.substr(1));
}

void Communicator::on_root(const std::function<void()>& work) const {
  together([&] {
    if (is_root()) work();
  });
}

}  // namespace rarefy
