// Each stage's update is fused into the pass that produces its slope, and is written as an
// increment to u, so that rounded weights cannot make the invariants drift.
#include "stepping/schemes.hpp"

#include "stepping/imex_tableau.hpp"
#include "support/entries.hpp"

namespace rarefy {
namespace {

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
// Adding each stage's terms to the later b_s at once needs only three fields.
bool imex(Equation& equation, double t, double h, const Field& state, std::span<Field> work) {
  using imex_tableau::collisions;
  using imex_tableau::transport;
  const auto share = [](int s, int j) { return collisions[s][j] / collisions[j][j]; };
  const auto sweep = [&](const auto& formula) { for_entries(state.entries(), formula); };
  const auto relax = [&](int s, const Field& b, const auto& use_increment) {
    const auto then = [&](Index first, Index last, const double* d) {
      each_entry([=](Index i) { use_increment(i, d[i - first]); })(first, last);
    };
    return equation.relax(t + imex_tableau::times[s] * h, h * collisions[s][s], b, std::cref(then));
  };
  const double* const u = state.data();
  double* const b2 = work[2].data();
  double* const b3 = work[1].data();
  double* const b4 = work[0].data();

  // Until stage 1 is done, the three fields hold h T(u), y_1 and h T(y_1).
  equation.transport(t, state, h, false, work[2]);
  const auto b1 = [=](Index i) { return u[i] + transport[1][0] * b2[i]; };
  sweep([=](Index i) { b3[i] = b1(i); });
  if (!relax(1, work[1], [=](Index i, double d) { b3[i] += d; })) return false;
  equation.transport(t + imex_tableau::times[1] * h, work[1], h, false, work[0]);
  sweep([=](Index i) {
    const auto b = [=, t0 = b2[i], t1 = b4[i], d1 = b3[i] - b1(i)](int s) {
      return u[i] + (transport[s][0] * t0 + transport[s][1] * t1 + share(s, 1) * d1);
    };
    b2[i] = b(2);
    b3[i] = b(3);
    b4[i] = b(4);
  });

  // T(y_2) has no field of its own: it is added to b_3, and b_4 takes its part of that change.
  constexpr double part = transport[4][2] / transport[3][2];
  const auto finish_second = [=](Index i, double d) {
    b2[i] += d;
    b3[i] += share(3, 2) * d;
    b4[i] += share(4, 2) * d - part * b3[i];
  };
  if (!relax(2, work[2], finish_second)) return false;
  equation.transport(t + imex_tableau::times[2] * h, work[2], h * transport[3][2], true, work[1]);

  const auto finish_third = [=](Index i, double d) {
    b4[i] += part * b3[i] + share(4, 3) * d;
    b3[i] += d;
  };
  if (!relax(3, work[1], finish_third)) return false;
  equation.transport(t + imex_tableau::times[3] * h, work[1], h * transport[4][3], true, work[0]);
  return relax(4, work[0], [=](Index i, double d) { b4[i] += d; });
}

}  // namespace

bool take_step(Scheme scheme, Equation& equation, double t, double h, const Field& u,
               std::span<Field> work) {
  if (scheme == Scheme::imex) return imex(equation, t, h, u, work);
  (scheme == Scheme::rk3 ? rk3 : rk4)(equation, t, h, u, work);
  return true;
}

}  // namespace rarefy
