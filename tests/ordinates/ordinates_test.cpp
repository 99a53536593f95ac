#include "ordinates/ordinates.hpp"

#include <numbers>

#include "helpers.hpp"

namespace rarefy {
namespace {

// Over x > 0, the Gaussian's m-th moment is 2^(m/2 - 1) Gamma((m + 1)/2) / sqrt(pi).
TEST(HalfRange, IsExactUpToTwiceItsPointsEvenWhereWeightsAreTiny) {
  for (const int points : {3, 9, 25, 65}) {
    const HalfRange rule(points, 0, -1);
    for (int m = 0; m < 2 * points; ++m) {
      double sum = 0;
      for (int j = 0; j < points; ++j) sum += rule.weight(j) * std::pow(-rule.node(j), m);
      const double exact =
          std::pow(2, m / 2.0 - 1) * std::tgamma((m + 1) / 2.0) * std::numbers::inv_sqrtpi;
      EXPECT_NEAR(sum / exact, 1, 1e-10) << points << " points, moment " << m;
    }
  }
}

TEST(HalfRange, GivesAHotGaussianItsExactFlux) {
  const HalfRange rule(9, 0, 1);
  Values g(9);
  rule.represent_gaussian(0, 10, g.data());
  double flux = 0;
  for (int j = 0; j < 9; ++j) flux += std::sqrt(rule.weight(j)) * g[j] * rule.node(j);
  EXPECT_NEAR(flux, std::sqrt(10 / (2 * std::numbers::pi)), 1e-10);
}

TEST(Ordinates, ContractingUndoesExpandingInAnyFrame) {
  on_every_instruction_set([] {
    for (int dimensions = 1; dimensions <= 3; ++dimensions) {
      const Ordinates ordinates(dimensions, 7, {{0.7, -0.2, 0.1}, 1.3}, {});
      const std::size_t count = ordinates.packed().size();
      ASSERT_EQ(count, basis_size(7));
      Values c = random_state(7, dimensions);
      c.resize(ordinates.stride() + 8);
      Values back(count);
      Values share(c.size());
      Buffer g(ordinates.size());
      Ordinates::Workspace work(ordinates, 1);
      for (int sector = 0; sector < ordinates.sectors(); ++sector) {
        ordinates.expand(sector, 1, c.data(), g.data(), work);
        ordinates.contract(sector, 1, g.data(), share.data(), work);
        for (std::size_t k = 0; k < count; ++k) back[k] += share[k];
      }
      EXPECT_LT(largest_difference(back, std::span(c).first(count)), 1e-13);
    }
  });
}

}  // namespace
}  // namespace rarefy
