#include <algorithm>

#include "collision/dense_tensor.hpp"
#include "collision/kernel.hpp"
#include "support/threads.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "collision/dense_kernel.cpp"
#include <hwy/foreach_target.h>

#include "simd/registers-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rarefy::HWY_NAMESPACE {
namespace {

constexpr Tag<Pack> d;
constexpr int lanes = register_lanes<Pack>;

// Eight outputs at eight points, with the points in the lanes.
void contract_tile_for_block(const double* tile, int size, const Pack* c, Pack* q) {
  for (int first = 0; first < Pack::width; first += lanes) {
    Register<Pack> sums[Pack::width];
    clear(d, sums);
    const double* entry = tile;
    for (int i = 0; i < size; ++i) {
      const auto ci = hn::Load(d, doubles(c + i) + first);
      for (int j = 0; j <= i; ++j, entry += Pack::width) {
        const auto product = ci * hn::Load(d, doubles(c + j) + first);
        for (int k = 0; k < Pack::width; ++k) {
          sums[k] = hn::MulAdd(hn::Set(d, entry[k]), product, sums[k]);
        }
      }
    }
    for (int k = 0; k < Pack::width; ++k) hn::Store(sums[k], d, doubles(q + k) + first);
  }
}

// Eight outputs at one point, with the outputs in the lanes.
void contract_tile_for_point(const double* tile, int size, const double* c, double* q) {
  for (int first = 0; first < Pack::width; first += lanes) {
    auto sum = hn::Zero(d);
    const double* entry = tile + first;
    for (int i = 0; i < size; ++i) {
      auto row = hn::Zero(d);
      for (int j = 0; j <= i; ++j, entry += Pack::width) {
        row = hn::MulAdd(hn::Load(d, entry), hn::Set(d, c[j]), row);
      }
      sum = hn::MulAdd(row, hn::Set(d, c[i]), sum);
    }
    hn::StoreU(sum, d, q + first);
  }
}

}  // namespace
}  // namespace rarefy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rarefy {

HWY_EXPORT(contract_tile_for_block);
HWY_EXPORT(contract_tile_for_point);

namespace {

class DenseKernel final : public Kernel {
 public:
  explicit DenseKernel(const CollisionTables& tables)
      : tensor_(tables), size_(basis_size(tables.order())) {}

  void set_order(int order) override { size_ = basis_size(order); }

  void apply(const Pack* c, Pack* q) const override {
    contract(HWY_DYNAMIC_DISPATCH(contract_tile_for_block), c, q);
  }
  void apply(const double* c, double* q) const override {
    contract(HWY_DYNAMIC_DISPATCH(contract_tile_for_point), c, q);
  }

  [[nodiscard]] double operations() const override {
    return static_cast<double>(size_ * DenseTensor::pair_count(size_));
  }

 private:
  // Threads share the outputs, unless they are already sharing the points.
  template <class V>
  void contract(void (*contract_tile)(const double*, int, const V*, V*), const V* c, V* q) const {
    parallel_ranges(size_, Pack::width, [&](Index first, Index last) {
      std::array<V, Pack::width> outputs;
      contract_tile(tensor_.tile(first / Pack::width), size_, c, outputs.data());
      std::copy_n(outputs.begin(), last - first, q + first);
    });
  }

  DenseTensor tensor_;
  int size_;
};

}  // namespace

std::unique_ptr<Kernel> make_dense_kernel(const CollisionTables& tables) {
  return std::make_unique<DenseKernel>(tables);
}

double dense_tensor_bytes(int order) {
  return static_cast<double>(DenseTensor::entries(order)) * sizeof(double);
}

}  // namespace rarefy
#endif
