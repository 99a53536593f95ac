#include "stepping/integrator.hpp"

#include <petscts.h>

#include <complex>
#include <numeric>

#include "helpers.hpp"
#include "stepping/imex_tableau.hpp"

namespace rarefy {
namespace {

// A pendulum with a drag that grows in time: T = (y1, -sin y0) and C = (0, -(1 + t) y1).
class Pendulum final : public Equation {
 public:
  void slope(double time, const Field& c, Field& out, const Update& then) override {
    transport(time, c, 1, false, out);
    out.data()[1] -= (1 + time) * c.data()[1];
    then(0, c.entries());
  }
  void transport(double /*time*/, const Field& c, double weight, bool add, Field& out) override {
    out.data()[0] = (add ? out.data()[0] : 0) + weight * c.data()[1];
    out.data()[1] = (add ? out.data()[1] : 0) - weight * std::sin(c.data()[0]);
  }
  bool relax(double time, double weight, const Field& b, const Increment& then) override {
    const Values increment{0, b.data()[1] / (1 + weight * (1 + time)) - b.data()[1]};
    then(0, 2, increment.data());
    return time < give_up_time;
  }
  double give_up_time = HUGE_VAL;
};

Field released_pendulum() {
  Field y(1, 2);
  y.data()[0] = 2;
  y.data()[1] = 0.5;
  return y;
}

Values swing(Scheme scheme, int steps) {
  Pendulum pendulum;
  Field y = released_pendulum();
  Integrator integrator(pendulum, y);
  for (int i = 0; i < steps; ++i)
    EXPECT_TRUE(integrator.step(scheme, 1.0 * i / steps, 1.0 / steps));
  return {y.data(), y.data() + 2};
}

TEST(Integrator, ConvergesAtTheOrderOfEachScheme) {
  const Values exact = swing(Scheme::rk4, 4000);
  for (const auto& [scheme, order] :
       {std::pair(Scheme::rk3, 3), {Scheme::rk4, 4}, {Scheme::imex, 3}}) {
    const double rate = std::log2(largest_difference(swing(scheme, 40), exact) /
                                  largest_difference(swing(scheme, 80), exact));
    EXPECT_GT(rate, order - 0.1) << name_of(scheme);
    EXPECT_LT(rate, 4.1) << name_of(scheme);
  }
}

// The same eight steps by PETSc's own TSRK or TSARKIMEX, which `choose` selects.
Values swing_by_petsc(bool split, const std::function<PetscErrorCode(TS)>& choose) {
  const auto explicit_part = [](TS, PetscReal time, Vec state, Vec out,
                                void* is_split) -> PetscErrorCode {
    const std::array<PetscInt, 2> both{0, 1};
    std::array<double, 2> y{};
    PetscCall(VecGetValues(state, 2, both.data(), y.data()));
    y = {y[1], -std::sin(y[0]) - (*static_cast<bool*>(is_split) ? 0 : (1 + time) * y[1])};
    return VecSetValues(out, 2, both.data(), y.data(), INSERT_VALUES);
  };
  const auto residual = [](TS, PetscReal time, Vec state, Vec rate, Vec out,
                           void*) -> PetscErrorCode {
    const PetscInt second = 1;
    double speed = 0;
    PetscCall(VecGetValues(state, 1, &second, &speed));
    PetscCall(VecCopy(rate, out));
    return VecSetValue(out, second, (1 + time) * speed, ADD_VALUES);
  };
  Values y{2, 0.5};
  TS ts = nullptr;
  Vec state = nullptr;
  int failures = PetscInitializeNoArguments();
  for (const char* const option :
       {"-ts_adapt_type none", "-snes_mf -snes_rtol 1e-14 -snes_stol 1e-14"}) {
    failures += PetscOptionsInsertString(nullptr, option);
  }
  failures += VecCreateSeqWithArray(PETSC_COMM_SELF, 1, 2, y.data(), &state);
  failures += TSCreate(PETSC_COMM_SELF, &ts);
  failures += choose(ts);
  failures += TSSetRHSFunction(ts, nullptr, explicit_part, &split);
  if (split) failures += TSSetIFunction(ts, nullptr, residual, nullptr);
  failures += TSSetTimeStep(ts, 0.125);
  failures += TSSetMaxSteps(ts, 8);
  failures += TSSetExactFinalTime(ts, TS_EXACTFINALTIME_STEPOVER);
  failures += TSSetFromOptions(ts);
  failures += TSSolve(ts, state);
  failures += TSDestroy(&ts);
  failures += VecDestroy(&state);
  failures += PetscFinalize();
  EXPECT_EQ(failures, 0);
  return y;
}

TEST(Integrator, FusedSchemesAgreeWithPetscsOwn) {
  const auto classical = [](TS ts) -> PetscErrorCode {
    PetscCall(TSSetType(ts, TSRK));
    return TSRKSetType(ts, TSRK4);
  };
  EXPECT_LT(largest_difference(swing(Scheme::rk4, 8), swing_by_petsc(false, classical)), 1e-14);

  const auto shu_osher = [](TS ts) -> PetscErrorCode {
    const Values a{0, 0, 0, 1, 0, 0, 0.25, 0.25, 0};
    const Values b{1.0 / 6, 1.0 / 6, 2.0 / 3};
    PetscCall(TSRKRegister("shu-osher", 3, 3, a.data(), b.data(), nullptr, nullptr, 0, nullptr));
    PetscCall(TSSetType(ts, TSRK));
    return TSRKSetType(ts, "shu-osher");
  };
  EXPECT_LT(largest_difference(swing(Scheme::rk3, 8), swing_by_petsc(false, shu_osher)), 1e-14);

  const auto pair = [](TS ts) -> PetscErrorCode {
    PetscCall(TSARKIMEXRegister("ours", 3, imex_tableau::stages, imex_tableau::collisions[0].data(),
                                nullptr, nullptr, imex_tableau::transport[0].data(),
                                imex_tableau::transport.back().data(), nullptr, nullptr, nullptr, 0,
                                nullptr, nullptr));
    PetscCall(TSSetType(ts, TSARKIMEX));
    return TSARKIMEXSetType(ts, "ours");
  };
  EXPECT_LT(largest_difference(swing(Scheme::imex, 8), swing_by_petsc(true, pair)), 1e-12);
}

TEST(Integrator, AFailedOrRolledBackStepLeavesTheState) {
  Pendulum pendulum;
  Field y = released_pendulum();
  Integrator integrator(pendulum, y);
  pendulum.give_up_time = 0.3;
  EXPECT_FALSE(integrator.step(Scheme::imex, 0, 0.5));
  EXPECT_EQ(y.data()[0], 2);
  EXPECT_TRUE(integrator.step(Scheme::imex, 0, 0.25));
  EXPECT_NE(y.data()[0], 2);
  integrator.roll_back();
  EXPECT_EQ(y.data()[0], 2);
}

TEST(ImexTableau, MeetsTheThirdOrderConditions) {
  using namespace imex_tableau;
  const auto dot = [](const auto& a, const auto& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  };
  for (const Weights& outer : {transport, collisions}) {
    Values squares;
    for (int s = 0; s < stages; ++s) {
      EXPECT_NEAR(std::reduce(outer[s].begin(), outer[s].end()), times[s], 1e-15);
      squares.push_back(times[s] * times[s]);
    }
    EXPECT_NEAR(dot(outer.back(), times), 1.0 / 2, 1e-15);
    EXPECT_NEAR(dot(outer.back(), squares), 1.0 / 3, 1e-15);
    for (const Weights& inner : {transport, collisions}) {
      Values products;
      for (const auto& row : inner) products.push_back(dot(row, times));
      EXPECT_NEAR(dot(outer.back(), products), 1.0 / 6, 1e-15);
    }
  }
}

TEST(ImexTableau, IsStableInItsSectorAndUpToItsCflLimit) {
  using Complex = std::complex<double>;
  const auto gain = [](Complex moving, Complex colliding) {
    std::array<Complex, imex_tableau::stages> y;
    for (int s = 0; s < imex_tableau::stages; ++s) {
      y[s] = 1;
      for (int j = 0; j < s; ++j) {
        y[s] +=
            (moving * imex_tableau::transport[s][j] + colliding * imex_tableau::collisions[s][j]) *
            y[j];
      }
      y[s] /= 1.0 - colliding * imex_tableau::collisions[s][s];
    }
    return std::abs(y.back());
  };
  for (int i = -20; i < 80; ++i) {
    const double stiffness = std::pow(10, i / 10.0);
    EXPECT_LE(gain(0, -std::polar(stiffness, 1.134)), 1);  // 65 degrees
    for (int j = 0; j <= 26; ++j)
      EXPECT_LE(gain({0, 0.1 * j}, -stiffness), 1) << stiffness << ' ' << j;
  }
  EXPECT_LT(gain(0, -1e10), 1e-7);
}

}  // namespace
}  // namespace rarefy
