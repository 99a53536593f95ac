#include "support/buffer.hpp"

#include <sys/mman.h>

#include <cstring>
#include <new>

namespace rarefy {
namespace {

constexpr std::align_val_t cache_line{64};
constexpr std::size_t mapped_bytes = std::size_t{1} << 20;

double* allocate(std::size_t bytes) {
  if (bytes < mapped_bytes) {
    return static_cast<double*>(std::memset(::operator new(bytes, cache_line), 0, bytes));
  }
  void* pages = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) throw std::bad_alloc();
  madvise(pages, bytes, MADV_HUGEPAGE);  // advice: a refusal costs only speed
  return static_cast<double*>(pages);
}

}  // namespace

Buffer::Buffer(Index size) : data_(allocate(size * sizeof(double)), Release{size}) {}

void Buffer::Release::operator()(double* data) const {
  const std::size_t bytes = size * sizeof(double);
  if (bytes < mapped_bytes) {
    ::operator delete(data, cache_line);
  } else {
    munmap(data, bytes);
  }
}

}  // namespace rarefy
