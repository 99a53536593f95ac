#include "stepping/step_size.hpp"

#include "helpers.hpp"

namespace rarefy {
namespace {

constexpr Rates rates{50, 10};  // the CFL step is 0.01

StepControl control(double knudsen, std::optional<Scheme> scheme = {},
                    std::optional<double> step = {}) {
  return {{1, 0.5, step, {}, scheme}, false, [=](double) { return knudsen; }};
}

TEST(StepSize, RatesCountTheCentreTheScaleAndEveryAxis) {
  EXPECT_DOUBLE_EQ(RateModel(2)({2, {10, 4, 1}, {2, 1, 1}}, {{-1, 0.5, 9}, 4}),
                   5 * (1 + std::sqrt(3) / 4) + 4 * (0.5 + std::sqrt(3) / 4));
}

TEST(StepSize, ExplicitStepsKeepBothLimits) {
  EXPECT_DOUBLE_EQ(control(1).next(0, 1, 1, rates, 0).size, 0.01);
  EXPECT_DOUBLE_EQ(control(1e-3, Scheme::rk3).next(0, 1, 1, rates, 0).size, 2e-4);
  EXPECT_DOUBLE_EQ(control(1e-3, Scheme::rk3, 0.1).next(0, 1, 1, rates, 0).size, 0.1);
}

TEST(StepSize, LandsExactlyAndLeavesNoSliver) {
  EXPECT_EQ(control(1).next(0.295, 0.3, 1, rates, 0).end_time, 0.3);
  EXPECT_EQ(control(1).next(0.29 - 1e-14, 0.3, 1, rates, 0).end_time, 0.3);
}

TEST(StepSize, AutoIsImplicitOnlyWhereThatIsCheaperOrNeeded) {
  EXPECT_EQ(control(0.02).next(0, 1, 1, rates, 0).scheme, Scheme::rk3);
  EXPECT_EQ(control(1e-4).next(0, 1, 1, rates, 0).scheme, Scheme::imex);
  EXPECT_EQ(control(1e-4).next(0, 2e-5, 2e-5, rates, 0).scheme,
            Scheme::rk3);  // outputs cut the steps
  EXPECT_EQ(control(0.02, {}, 0.01).next(0, 1, 1, rates, 0).scheme, Scheme::imex);
}

TEST(StepSize, ImplicitStepsResolveTheLayerAfterASuddenFallOfTheKnudsenNumber) {
  const StepControl sudden({1, 0.5, {}, {}, Scheme::imex}, false,
                           [](double t) { return t < 0.105 ? 1 : 1e-6; });
  Step step{Scheme::imex, 0, 0, 0};
  int steps = 0;
  for (; step.end_time < 0.105; ++steps)
    step = sudden.next(step.end_time, 1, 1, rates, step.stiffness);
  EXPECT_LE(step.size, 1.0001e-7);
  for (; step.end_time < 0.2; ++steps)
    step = sudden.next(step.end_time, 1, 1, rates, step.stiffness);
  EXPECT_DOUBLE_EQ(step.size, 0.01);
  EXPECT_LT(steps, 80);
}

}  // namespace
}  // namespace rarefy
