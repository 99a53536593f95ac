// Whole steps, with adaptation and diagnostics. The work counted is that of the collision kernel in
// the explicit steps.
#include <benchmark/benchmark.h>

#include <map>

#include "deck/problem.hpp"
#include "periodic/periodic_solver.hpp"
#include "problem.hpp"

namespace rarefy {
namespace {

using Overrides = std::vector<std::string>;

// A run that goes on across repetitions, and starts again when it ends. Its first steps, which
// touch the memory and resolve any initial layer, are not timed.
class EndlessRun {
 public:
  EndlessRun(const std::string& name, const Overrides& overrides) : problem_(name, overrides) {
    restart();
  }

  void measure(benchmark::State& state) {
    double work = 0;
    double simulated = 0;
    while (state.KeepRunning()) {
      if (solver_->finished()) {
        state.PauseTiming();
        restart();
        state.ResumeTiming();
      }
      work += work_at_order_[solver_->field().order()];
      solver_->step();
      simulated += solver_->state().step_size;
    }
    const auto steps = static_cast<double>(state.iterations());
    if (solver_->state().implicit_steps == 0) state.counters["multiply_adds"] = work / steps;
    state.counters["step_size"] = simulated / steps;
  }

 private:
  void restart() {
    solver_ = std::make_unique<PeriodicSolver>(posed_, problem_.domain, problem_.start());
    const int stages = problem_.domain.grid.homogeneous() ? 4 : 3;
    const auto kernel = make_factored_kernel(posed_.tables->of(0, 0), solver_->state().symmetry);
    for (int order = 2; order <= problem_.settings.highest_order(); ++order) {
      kernel->set_order(std::min(order, posed_.tables->order()));
      work_at_order_[order] =
          stages * static_cast<double>(problem_.domain.grid.size()) * kernel->operations();
    }
    do {
      solver_->step();
    } while (solver_->next_step().size > 1.2 * solver_->state().step_size);
  }

  Case problem_;
  Problem posed_ = problem_of(problem_.settings, problem_.alone);
  std::unique_ptr<PeriodicSolver> solver_;
  std::array<double, max_order + 1> work_at_order_{};
};

void step(benchmark::State& state, const std::string& name, Overrides overrides = {}) {
  overrides.emplace_back("time.cfl=0.5");
  static std::map<std::pair<std::string, Overrides>, EndlessRun> runs;
  runs.try_emplace({name, overrides}, name, overrides).first->second.measure(state);
}

Overrides fixed_vortex(const std::string& knudsen, const std::string& scheme) {
  return {"adapt.scale.enabled=false", "adapt.order.enabled=false",
          "velocity.scale=1",          "time.end=0.1",
          "gas.knudsen=" + knudsen,    "time.scheme=" + scheme};
}

Overrides hexa_of_side(const std::string& side) {
  return {"space.points=[" + side + "," + side + "," + side + "]", "velocity.scale=1.302214168257"};
}

BENCHMARK_CAPTURE(step, bkw_order_4, "bkw");
BENCHMARK_CAPTURE(step, quad_gaussian_order_4, "quad-gaussian",
                  {"velocity.order=4", "time.step=1e-4"});
BENCHMARK_CAPTURE(step, quad_gaussian_order_8, "quad-gaussian",
                  {"velocity.order=8", "time.step=1e-3"});
BENCHMARK_CAPTURE(step, mixed_gaussian_order_20, "mixed-gaussian", {"velocity.order=20"});
BENCHMARK_CAPTURE(step, density_wave, "density-wave");
BENCHMARK_CAPTURE(step, varying_regime_order_15, "varying-regime", {"adapt.order.enabled=false"});
BENCHMARK_CAPTURE(step, taylor_green_order_10, "taylor-green", fixed_vortex("0.05", "rk3"));
BENCHMARK_CAPTURE(step, hexa_gaussian, "hexa-gaussian");
BENCHMARK_CAPTURE(step, hexa_gaussian_48, "hexa-gaussian", hexa_of_side("48"));
BENCHMARK_CAPTURE(step, stiff_rk3_1e5, "taylor-green", fixed_vortex("1e-5", "rk3"));
BENCHMARK_CAPTURE(step, stiff_imex_1e2, "taylor-green", fixed_vortex("1e-2", "imex"));
BENCHMARK_CAPTURE(step, stiff_imex_1e3, "taylor-green", fixed_vortex("1e-3", "imex"));
BENCHMARK_CAPTURE(step, stiff_imex_1e5, "taylor-green", fixed_vortex("1e-5", "imex"));
BENCHMARK_CAPTURE(step, stiff_imex_1e7, "taylor-green", fixed_vortex("1e-7", "imex"));

}  // namespace
}  // namespace rarefy
