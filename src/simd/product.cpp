#include "simd/product.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/product.cpp"
#include <hwy/foreach_target.h>

#include "simd/product-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rarefy::HWY_NAMESPACE {
namespace {

void multiply_matrices(Product product) { multiply_inline(product); }

}  // namespace
}  // namespace rarefy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rarefy {

HWY_EXPORT(multiply_matrices);

void multiply(const Product& product) { HWY_DYNAMIC_DISPATCH(multiply_matrices)(product); }

}  // namespace rarefy
#endif
