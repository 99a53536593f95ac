#include <numbers>

#include "helpers.hpp"
#include "quadrature.hpp"
#include "velocity/bkw.hpp"
#include "velocity/distance.hpp"
#include "velocity/moments.hpp"
#include "velocity/projection.hpp"

namespace rarefy {
namespace {

constexpr Gaussian<double> skewed{1.3, {0.4, -0.2, 0.1}, {0.8, 1.1, 0.6}};
constexpr Frame any_frame{{0.1, 0.2, -0.3}, 1.15};

Values expand(const Gaussian<double>& gaussian, const Frame& in, int order) {
  Values c(basis_size(order));
  add_gaussian(gaussian, in, order, c.data());
  return c;
}

TEST(Basis, RunsByDegreeThenK1ThenK2Descending) {
  const std::vector<MultiIndex> expected{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {2, 0, 0},
                                         {1, 1, 0}, {1, 0, 1}, {0, 2, 0}, {0, 1, 1}, {0, 0, 2}};
  EXPECT_EQ(multi_indices(2), expected);
  int position = 0;
  for (const MultiIndex& k : multi_indices(max_order)) ASSERT_EQ(index_of(k), position++);
  EXPECT_EQ(position, basis_size(max_order));
}

TEST(Basis, LargestSpeedIsTheLargestHermiteRoot) {
  EXPECT_NEAR(largest_speed(2), std::sqrt(3), 1e-15);
  EXPECT_NEAR(largest_speed(4), std::sqrt(5 + std::sqrt(10)), 1e-15);
}

TEST(Gaussian, CoefficientsAreItsIntegralsAgainstTheBasis) {
  Values integrals(basis_size(7));
  for_each_gaussian_node(5, [&](Vector3 x, double weight) {
    for (int d = 0; d < 3; ++d) {
      x[d] = any_frame.scale *
             (skewed.velocity[d] + std::sqrt(skewed.temperature[d]) * x[d] - any_frame.center[d]);
    }
    const Values phi = hermite_values(7, x);
    for (std::size_t k = 0; k < phi.size(); ++k) integrals[k] += skewed.density * weight * phi[k];
  });
  EXPECT_LT(largest_difference(expand(skewed, any_frame, 7), integrals), 1e-14);
}

TEST(Moments, OfTwoGaussiansMatchTheirDefinitions) {
  const std::array<Gaussian<double>, 2> parts{skewed, {0.5, {-0.7, 0.3, 0.9}, {0.5, 0.5, 1.2}}};
  Values c(basis_size(3));
  for (const auto& part : parts) add_gaussian(part, any_frame, 3, c.data());
  const Moments moments = moments_of(c.data(), 3, any_frame);

  // About the computed velocity: mass, momentum, twice the energy, stress, heat flux.
  Values sums(14);
  for (const auto& part : parts) {
    for_each_gaussian_node(2, [&](Vector3 w, double weight) {
      for (int d = 0; d < 3; ++d)
        w[d] = part.velocity[d] + std::sqrt(part.temperature[d]) * w[d] - moments.velocity[d];
      const double w2 = w[0] * w[0] + w[1] * w[1] + w[2] * w[2];
      const Values terms{1,
                         w[0],
                         w[1],
                         w[2],
                         w2,
                         w[0] * w[0] - w2 / 3,
                         w[0] * w[1],
                         w[0] * w[2],
                         w[1] * w[1] - w2 / 3,
                         w[1] * w[2],
                         w[2] * w[2] - w2 / 3,
                         w[0] * w2 / 2,
                         w[1] * w2 / 2,
                         w[2] * w2 / 2};
      for (int i = 0; i < 14; ++i) sums[i] += part.density * weight * terms[i];
    });
  }
  Values computed{moments.density, 0, 0, 0, 3 * moments.density * moments.temperature};
  computed.insert(computed.end(), moments.stress.begin(), moments.stress.end());
  computed.insert(computed.end(), moments.heat_flux.begin(), moments.heat_flux.end());
  EXPECT_LT(largest_difference(computed, sums), 1e-14);

  const Invariants invariants = invariants_of(expand(skewed, any_frame, 2).data(), any_frame);
  EXPECT_LT(largest_difference(invariants, Values{1.3, 0.52, -0.26, 0.13, 0.65 * (0.21 + 2.5)}),
            1e-15);
}

// The projection keeps every moment up to the order, so it maps exact coefficients to exact ones.
TEST(Projection, GivesTheCoefficientsInTheNewFrame) {
  on_every_instruction_set([] {
    for (const int order : {2, 9, 14, 60}) {
      const Projection projection(order);
      const Values c = expand(skewed, any_frame, order);
      Values moved(c.size());
      FrameChange<double> change;
      change.set(order, 1.05 / any_frame.scale);
      projection.apply(change, c.data(), moved.data());
      EXPECT_LT(largest_difference(moved, expand(skewed, {any_frame.center, 1.05}, order)), 1e-14);

      std::vector<Pack> block(c.begin(), c.end());
      FrameChange<Pack> shift;
      shift.set(order, 1.05 / any_frame.scale, {1.05 * 0.1, 1.05 * 0.2, 1.05 * -0.3});
      projection.apply(shift, block.data(), block.data());
      for (std::size_t k = 0; k < c.size(); ++k) moved[k] = lane(block[k], static_cast<int>(k % 8));
      EXPECT_LT(largest_difference(moved, expand(skewed, {{}, 1.05}, order)), 1e-13);
    }
  });
}

TEST(Bkw, HasUnitTemperatureAndEndsAtOrderTwoInItsOwnFrame) {
  const Bkw bkw;
  const Moments moments = moments_of(bkw.coefficients(any_frame, 4).data(), 4, any_frame);
  EXPECT_NEAR(moments.density, 1, 1e-15);
  EXPECT_NEAR(moments.temperature, 1, 1e-15);
  const Values own = bkw.coefficients(bkw.own_frame(), 6);
  EXPECT_LT(largest_difference(std::span(own).subspan(10), Values(own.size() - 10)), 1e-15);
}

TEST(Distance, BetweenMaxwelliansMatchesTheClosedForm) {
  const auto overlap = [](double temperatures, double gap) {
    return std::exp(-gap * gap / (2 * temperatures)) /
           std::pow(2 * std::numbers::pi * temperatures, 1.5);
  };
  Values unit(basis_size(5));
  unit[0] = 1;
  for (const double scale : {0.1, 0.9, 7.0}) {
    const double theta = 1 / (scale * scale);
    const Distance distance({2, {}}, {5, {{0, 1.5, 0}, scale}});
    const double expected = overlap(2, 0) + overlap(2 * theta, 0) - 2 * overlap(1 + theta, 1.5);
    EXPECT_NEAR(distance.squared(unit.data(), unit.data()) / expected, 1, 1e-14) << scale;
  }
}

TEST(Distance, ResolvesDifferencesNearRoundOff) {
  const Frame other{{0.3, 0, 0}, 1.05};
  const Gaussian<double> mild{
      1, {0.4, -0.2, 0.1}, {0.8, 0.85, 0.75}};  // both series converge to round-off
  const Values a = expand(mild, any_frame, 60);
  Values b = expand(mild, other, 56);
  const Distance distance({60, any_frame}, {56, other});
  EXPECT_LT(std::sqrt(distance.squared(a.data(), b.data())), 2e-16);
  b[0] += 2e-14;
  const double added = 2e-14 * std::pow(1.05 / std::sqrt(4 * std::numbers::pi), 1.5);
  EXPECT_NEAR(std::sqrt(distance.squared(a.data(), b.data())) / added, 1, 0.05);
}

}  // namespace
}  // namespace rarefy
