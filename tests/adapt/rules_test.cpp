#include <map>

#include <random>

#include "adapt/indicator.hpp"
#include "adapt/order_rule.hpp"
#include "adapt/scale_rule.hpp"
#include "helpers.hpp"

namespace rarefy {
namespace {

TEST(Indicator, IsTheShareOfTheTopThirdOfTheDegrees) {
  const Values energies(10, 1);
  EXPECT_DOUBLE_EQ(indicator_at(energies, 2), std::sqrt(2.0 / 3));
  EXPECT_DOUBLE_EQ(indicator_at(energies, 8), std::sqrt(2.0 / 9));
  EXPECT_DOUBLE_EQ(indicator_at(energies, 9), std::sqrt(3.0 / 10));
  EXPECT_DOUBLE_EQ(indicator_at(energies, 10), std::sqrt(2.0 / 10));  // padded
  EXPECT_EQ(indicator_at(energies, 13), 0);
}

ScaleState search(double reference, int best, const ScaleOptions& options = {}) {
  const auto valley = [=](int moves) { return 1 + 0.01 * std::abs(moves - best); };
  return adapt_scale(options, {1, 10, reference}, valley(0), valley);
}

TEST(ScaleRule, StaysInsideTheBand) {
  EXPECT_EQ(search(1.0502, 5).exponent, 10);
  EXPECT_EQ(search(1.0502, 5).reference, 1.0502);
}

TEST(ScaleRule, WalksToTheMinimumEitherWayAndResetsTheReference) {
  EXPECT_EQ(search(0.5, 5).exponent, 15);
  EXPECT_EQ(search(2.0, -7).exponent, 3);
  EXPECT_EQ(search(0.5, 5).reference, 1);
  EXPECT_EQ(search(0.5, 0).reference, 0.5);  // no move, no reset
}

TEST(ScaleRule, StopsOnceBackInTheBand) { EXPECT_EQ(search(1.03, 5).exponent, 12); }

TEST(ScaleRule, StopsAtTheLimits) {
  ScaleOptions narrow;
  narrow.min = std::pow(narrow.ratio, 12.5);
  narrow.max = std::pow(narrow.ratio, 8.5);
  EXPECT_EQ(search(0.5, 50, narrow).exponent, 12);
  EXPECT_EQ(search(0.5, -50, narrow).exponent, 9);
}

TEST(ScaleRule, EndsOnAPlateauAndOnNan) {
  for (const double value : {0.0, 0.3, std::nan("")}) {
    EXPECT_EQ(adapt_scale({}, {1, 0, 0.1}, value, [=](int) { return value; }).exponent, 0);
  }
}

TEST(InitialScale, PassesOverAFalseZero) {
  const auto indicator = [](double scale, int order) {
    const double real_minimum = 1e-3 + std::abs(std::log(scale / 1.29));
    return order == 4 ? std::min(real_minimum, std::abs(scale - 0.845)) : real_minimum;
  };
  EXPECT_NEAR(initial_scale({}, 4, indicator), 1.29, 1.29 * 2.6e-4);
}

TEST(InitialScale, MayLieAtALimit) {
  EXPECT_NEAR(initial_scale({}, 4, [](double scale, int) { return scale; }), 0.15, 1e-4);
  EXPECT_NEAR(initial_scale({}, 4, [](double scale, int) { return 1 / scale; }), 2, 1e-3);
}

// Orders that the table leaves out have a zero indicator.
OrderState decide(int order, double reference, std::map<int, double> table,
                  const OrderOptions& options = {}) {
  return adapt_order(options, {order, reference}, [&](int at) { return table[at]; });
}

TEST(OrderRule, KeepsTheOrderBetweenTheThresholds) {
  for (const double indicator : {0.31e-3, 1.49e-3}) {
    const OrderState state = decide(8, 1e-3, {{8, indicator}});
    EXPECT_EQ(state.order, 8);
    EXPECT_EQ(state.reference, 1e-3);
  }
}

TEST(OrderRule, RaisesUntilTheIndicatorIsLowEnoughAndDoesNotLowerAfterwards) {
  const OrderState state = decide(8, 1e-3, {{8, 5e-3}, {9, 2e-3}, {10, 1e-7}});
  EXPECT_EQ(state.order, 10);
  EXPECT_EQ(state.reference, 1e-7);
}

TEST(OrderRule, AtTheLargestOrderTakesTheIndicatorAsItsReference) {
  const OrderState state = decide(23, 1e-3, {{23, 9e-3}, {24, 5e-3}});
  EXPECT_EQ(state.order, 24);
  EXPECT_EQ(state.reference, 5e-3);
  EXPECT_EQ(decide(24, 1e-3, {{24, 7e-3}}).reference, 7e-3);
}

TEST(OrderRule, LowersWhileBothOrdersAreUnderTheThreshold) {
  const OrderState state = decide(8, 1e-3, {{8, 1e-5}, {7, 1e-4}, {6, 2e-4}, {5, 4e-4}});
  EXPECT_EQ(state.order, 6);
  EXPECT_EQ(state.reference, 2e-4);
}

// The published loop never ends in this case.
TEST(OrderRule, EndsWhenOnlyThePresentOrderIsUnderTheThreshold) {
  const OrderState state = decide(8, 1e-3, {{8, 1e-4}, {7, 1e-3}});
  EXPECT_EQ(state.order, 8);
  EXPECT_EQ(state.reference, 1e-3);
}

TEST(OrderRule, KeepsItsReferenceAfterASuddenDrop) {
  const OrderState state = decide(8, 1e-3, {{8, 1e-7}, {7, 1e-6}, {6, 1e-3}});
  EXPECT_EQ(state.order, 7);
  EXPECT_EQ(state.reference, 1e-3);
}

TEST(OrderRule, AZeroIndicatorFallsToTheLowestOrderAndAZeroReferenceUsesTheFloors) {
  EXPECT_EQ(decide(8, 0, {}).order, 2);
  EXPECT_EQ(decide(8, 0, {{8, 9e-7}}).order, 8);
  EXPECT_EQ(decide(8, 0, {{8, 2e-6}}).order, 9);
}

TEST(OrderRule, TakesOnlyWholeStepsWithinTheLimits) {
  OrderOptions options;
  options.step = 3;
  options.min = 4;
  options.max = 13;
  EXPECT_EQ(decide(9, 0, {}, options).order, 6);
  EXPECT_EQ(decide(9, 0, {{9, 1}, {12, 1}}, options).order, 12);
}

TEST(OrderRule, EndsWithinItsLimitsOnAnyIndicators) {
  std::mt19937 generator(1);
  std::uniform_real_distribution<double> exponent(-12, 0);
  OrderState state{8, 1e-3};
  for (int trial = 0; trial < 2000; ++trial) {
    std::map<int, double> table;
    for (int order = 2; order <= 24; ++order)
      table[order] = trial % 97 == 0 ? NAN : std::pow(10, exponent(generator));
    int calls = 0;
    state = adapt_order(
        {}, state, [&](int at) { return ++calls > 100 ? throw std::exception() : table.at(at); });
    ASSERT_TRUE(state.order >= 2 && state.order <= 24);
  }
}

OrderOptions with_tolerance() {
  OrderOptions options;
  options.tolerance = 1e-3;
  options.max = 10;
  return options;
}

TEST(ToleranceRule, RaisesAtOnceUpToTheLimitAndLowersOnlyAfterACalm) {
  EXPECT_EQ(hold_tolerance(with_tolerance(), {8}, [](int) { return 2e-3; }).order, 9);
  EXPECT_EQ(hold_tolerance(with_tolerance(), {10}, [](int) { return 2e-3; }).order, 10);
  OrderState state{8};
  for (int step = 0; step < 8; ++step) {
    ASSERT_EQ(state.order, 8);
    state = hold_tolerance(with_tolerance(), state, [](int) { return 1e-5; });
  }
  EXPECT_EQ(state.order, 7);
}

// Order 7 looks good from order 8, and fails as soon as it is tried.
TEST(ToleranceRule, DoesNotFlipBetweenTwoOrders) {
  OrderState state{8};
  int falls = 0;
  for (int step = 0; step < 10000; ++step) {
    const int before = state.order;
    state = hold_tolerance(with_tolerance(), state, [&](int) { return before == 8 ? 1e-5 : 2e-3; });
    falls += state.order < before ? 1 : 0;
  }
  EXPECT_LE(falls, 5);
}

TEST(ScaleRule, BisectionEndsWhereTheWalkDoes) {
  std::mt19937 generator(1);
  std::uniform_real_distribution<double> share(0, 1);
  const ScaleOptions options{true, 0.8, 1.3};
  for (int i = 0; i < 500; ++i) {
    const double best = 1200 * share(generator) - 600;
    const auto trial = [&](int moves) { return 1 + std::pow((moves - best) / 300, 2); };
    const ScaleState state{1, 0, 1.5 * share(generator) * trial(0)};
    EXPECT_EQ(bisect_scale(options, state, trial(0), trial).exponent,
              adapt_scale(options, state, trial(0), trial).exponent);
  }
}

}  // namespace
}  // namespace rarefy
