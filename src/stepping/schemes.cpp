// Each stage's update is fused into the pass that produces its slope, and is written as an
// increment to u, so that rounded weights cannot make the invariants drift.
#include "stepping/schemes.hpp"

#include "stepping/imex_tableau.hpp"
#include "support/threads.hpp"

namespace rarefy {
namespace {

constexpr Index range_length = 16384;

// Turns a formula for entry i into an update of a range.
template <class Formula>
auto each_entry(Formula formula) {
  return [formula](Index first, Index last) {
#pragma omp simd
    for (Index i = first; i < last; ++i) formula(i);
  };
}

void rk3(Equation& equation, double t, double h, const Field& state, std::span<Field> work) {
  const double* const u = state.data();
  double* const y = work[0].data();
  const double* const k = work[1].data();
  const auto euler = each_entry([=](Index i) { y[i] = u[i] + h * k[i]; });
  equation.slope(t, state, work[1], std::cref(euler));
  for (const auto& [when, weight] : {std::pair(1.0, 0.25), std::pair(0.5, 2.0 / 3)}) {
    const auto blend =
        each_entry([=, w = weight](Index i) { y[i] = u[i] + w * ((y[i] - u[i]) + h * k[i]); });
    equation.slope(t + when * h, work[0], work[1], std::cref(blend));
  }
}

void rk4(Equation& equation, double t, double h, const Field& state, std::span<Field> work) {
  const double* const u = state.data();
  double* const y = work[0].data();
  const double* const k = work[1].data();
  double* const sum = work[2].data();
  const auto first = each_entry([=](Index i) {
    sum[i] = k[i];
    y[i] = u[i] + h / 2 * k[i];
  });
  equation.slope(t, state, work[1], std::cref(first));
  for (const double reach : {h / 2, h}) {
    const auto middle = each_entry([=](Index i) {
      sum[i] += 2 * k[i];
      y[i] = u[i] + reach * k[i];
    });
    equation.slope(t + h / 2, work[0], work[1], std::cref(middle));
  }
  const auto last = each_entry([=](Index i) { y[i] = u[i] + h / 6 * (sum[i] + k[i]); });
  equation.slope(t + h, work[0], work[1], std::cref(last));
}

// Stage s solves y_s = b_s + h collisions[s][s] C(y_s). With d_j = y_j - b_j,
//   b_s = u + h sum_j transport[s][j] T(y_j) + sum_j d_j collisions[s][j] / collisions[j][j].
// Adding each stage's terms to the later b_s at once needs only four fields.
bool imex(Equation& equation, double t, double h, const Field& state, std::span<Field> work) {
  using imex_tableau::collisions;
  using imex_tableau::transport;
  const auto increment_weight = [](int s, int j) { return collisions[s][j] / collisions[j][j]; };
  const auto relax = [&](int s, const Field& start, Field& increment, const auto& then) {
    return equation.relax(t + imex_tableau::times[s] * h, h * collisions[s][s], start, increment,
                          std::cref(then));
  };
  const auto sweep = [&](const auto& formula) {
    parallel_ranges(state.entries(), range_length, each_entry(formula));
  };
  const auto b = [&](int stage) -> Field& { return work[4 - stage]; };
  Field& term = work[3];
  const double* const u = state.data();
  const double* const k = term.data();

  // Until stage 1 is done, b(2), b(3) and b(4) hold T(u), y_1 and d_1.
  double* const second = b(2).data();
  double* const third = b(3).data();
  double* const fourth = b(4).data();
  equation.transport(state, b(2));
  sweep([=](Index i) { third[i] = u[i] + h * transport[1][0] * second[i]; });
  const auto complete = each_entry([=](Index i) { third[i] += fourth[i]; });
  if (!relax(1, b(3), b(4), complete)) return false;
  equation.transport(b(3), term);
  sweep([=](Index i) {
    const auto start = [=, base = u[i], t0 = h * second[i], t1 = h * k[i], d1 = fourth[i]](int s) {
      return base + (transport[s][0] * t0 + transport[s][1] * t1 + increment_weight(s, 1) * d1);
    };
    second[i] = start(2);
    third[i] = start(3);
    fourth[i] = start(4);
  });

  for (int stage = 2; stage <= 4; ++stage) {
    const auto add_term = [&](int target, double weight, Index first, Index last) {
      each_entry([=, to = b(target).data()](Index i) { to[i] += weight * k[i]; })(first, last);
    };
    const auto add_increment = [&](Index first, Index last) {
      add_term(stage, 1, first, last);
      for (int s = stage + 1; s <= 4; ++s) add_term(s, increment_weight(s, stage), first, last);
    };
    if (!relax(stage, b(stage), term, add_increment)) return false;
    if (stage == 4) break;
    equation.transport(b(stage), term);
    parallel_ranges(state.entries(), range_length, [&](Index first, Index last) {
      for (int s = stage + 1; s <= 4; ++s) add_term(s, h * transport[s][stage], first, last);
    });
  }
  return true;
}

}  // namespace

bool take_step(Scheme scheme, Equation& equation, double t, double h, const Field& u,
               std::span<Field> work) {
  if (scheme == Scheme::imex) return imex(equation, t, h, u, work);
  (scheme == Scheme::rk3 ? rk3 : rk4)(equation, t, h, u, work);
  return true;
}

}  // namespace rarefy
