#pragma once

#include <memory>

#include "support/index.hpp"

namespace rarefy {

/// Zeroed doubles on a cache-line boundary. Large buffers are mapped straight from the system, on
/// huge pages, so a page lands next to the thread that first writes it and is returned when freed.
class Buffer {
 public:
  static constexpr Index huge_page = Index{1} << 18;  ///< in doubles

  Buffer() = default;
  explicit Buffer(Index size);

  [[nodiscard]] double* data() { return data_.get(); }
  [[nodiscard]] const double* data() const { return data_.get(); }
  [[nodiscard]] Index size() const { return data_ ? data_.get_deleter().size : 0; }

  /// Room for `count` values of V, for use as scratch: growing discards the contents.
  template <class V = double>
  V* reserve(Index count) {
    const Index doubles = count * Index{sizeof(V)} / Index{sizeof(double)};
    if (doubles > size()) *this = Buffer(doubles);
    return reinterpret_cast<V*>(data());
  }

 private:
  struct Release {
    Index size;
    void operator()(double* data) const;
  };
  std::unique_ptr<double, Release> data_;
};

}  // namespace rarefy
