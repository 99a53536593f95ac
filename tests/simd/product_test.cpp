#include "simd/product.hpp"

#include "helpers.hpp"

namespace rarefy {
namespace {

TEST(Product, AgreesWithThePlainSumInEveryShape) {
  constexpr int side = 40;
  const Values left = random_state(2, 1, 1, side * side / 10);
  const Values right = random_state(2, 2, 1, side * side / 10);
  on_every_instruction_set([&] {
    std::mt19937 generator(3);
    std::uniform_int_distribution<int> size(1, side - 8);
    for (int trial = 0; trial < 200; ++trial) {
      Values out(left.size(), 1);
      const Product product{size(generator),
                            size(generator),
                            size(generator),
                            left.data(),
                            1,
                            side,
                            right.data(),
                            side,
                            out.data(),
                            side,
                            trial % 2 == 0};
      multiply(product);
      for (int i = 0; i < product.rows; ++i) {
        for (int j = 0; j < product.columns; ++j) {
          double sum = product.add ? 1 : 0;
          for (int k = 0; k < product.depth; ++k) sum += left[i + k * side] * right[k * side + j];
          ASSERT_NEAR(out[i * side + j], sum, 1e-13);
        }
      }
      EXPECT_EQ(out[product.rows * side], 1);
    }
  });
}

}  // namespace
}  // namespace rarefy
