#include <fstream>
#include <numbers>
#include <numeric>
#include <sstream>

#include "collision/implicit_solver.hpp"
#include "helpers.hpp"
#include "quadrature.hpp"
#include "velocity/moments.hpp"

namespace rarefy {
namespace {

// Q at every point of c, through blocks of V.
template <class V = Pack>
Values collide(const CollisionTerm& term, const Values& c) {
  const Index size = basis_size(term.order());
  Values q(c.size(), NAN);
  for_each_block(std::ssize(c) / size, width_of<V> == 1, [&](auto value, Index first, int count) {
    term.apply<decltype(value)>({&c[first * size], size, count}, 1, 0,
                                {&q[first * size], size, count});
  });
  return q;
}

Values collide(const Gas& gas, int order, const Values& c) {
  const CollisionTables tables(gas, order);
  return collide(CollisionTerm(tables, KernelKind::factored), c);
}

TEST(Kernel, MatchesTheReferenceAtOrderSix) {
  std::ifstream file(source_path("tests/reference/collision-order6.csv"));
  std::array<Values, 7> columns;
  std::string line;
  for (std::getline(file, line); std::getline(file, line);) {
    std::istringstream cells(line);
    for (Values& column : columns) {
      cells >> column.emplace_back();
      cells.ignore();
    }
  }
  ASSERT_EQ(columns[3].size(), 84U);
  const std::array gases{Gas::maxwell(), Gas::inverse_power_law(10), Gas::hard_sphere()};
  for (int i = 0; i < 3; ++i) {
    EXPECT_LT(largest_difference(collide(gases[i], 6, columns[3]), columns[4 + i]), 1e-10) << i;
  }
}

TEST(Kernel, FactoredAndDenseAgreeOnEveryInstructionSet) {
  for (const Gas& gas : {Gas::inverse_power_law(3.5), Gas::maxwell(), Gas::soft_sphere(0.8, 1.4)}) {
    const CollisionTables tables(gas, 9);
    CollisionTerm factored(tables, KernelKind::factored);
    CollisionTerm dense(tables, KernelKind::dense);
    for (const int order : {2, 3, 6, 9}) {
      factored.set_order(order);
      dense.set_order(order);
      const Values c = random_state(order, order, 0.3, 11);
      const Values expected = collide(dense, c);
      on_every_instruction_set([&] {
        EXPECT_LT(largest_difference(collide<Pack>(factored, c), expected), 1e-12);
        EXPECT_LT(largest_difference(collide<double>(factored, c), expected), 1e-12);
        EXPECT_LT(largest_difference(collide<Pack>(dense, c), expected), 1e-12);
        EXPECT_LT(largest_difference(collide<double>(dense, c), expected), 1e-12);
      });
    }
  }
}

// A sum of Gaussians that have the symmetry.
Values symmetric_state(int order, const Symmetry& symmetry) {
  Values c(basis_size(order));
  for (const double shift : {0.5, -0.3}) {
    Gaussian<double> gaussian{
        1 + shift, {shift, 0.2 - shift, 0.4 * shift}, {0.7, 1.3, 1 + shift / 2}};
    for (int axis = 0; axis < 3; ++axis) {
      if (symmetry.is_even_in(axis)) gaussian.velocity[axis] = 0;
      if (symmetry.axis >= 0 && axis != symmetry.axis) gaussian.temperature[axis] = 1 - shift;
    }
    add_gaussian(gaussian, {}, order, c.data());
  }
  return c;
}

TEST(Kernel, SymmetriesChangeNothingButTheWork) {
  for (const Gas& gas : {Gas::hard_sphere(), Gas::maxwell()}) {
    const CollisionTables tables(gas, 15);
    CollisionTerm general(tables, KernelKind::factored);
    for (const Symmetry symmetry : {Symmetry{1}, {2}, {4}, {3}, {6, 0}, {5, 1}, {3, 2}}) {
      CollisionTerm term(tables, KernelKind::factored, symmetry);
      for (const int order : {2, 3, 8, 15, 17}) {
        general.set_order(order);
        term.set_order(order);
        const Values c = symmetric_state(order, symmetry);
        const Values expected = collide(general, c);
        on_every_instruction_set([&] {
          EXPECT_LT(largest_difference(collide<Pack>(term, c), expected), 1e-12) << order;
          EXPECT_LT(largest_difference(collide<double>(term, c), expected), 1e-12) << order;
        });
      }
      EXPECT_LT(2 * term.kernel().operations(), general.kernel().operations());
    }
  }
}

// Order 24 is beyond the dense tensor, and cuts sums into pieces that low orders do not need.
TEST(Kernel, AtOrder24AgreesAcrossInstructionSetsAndKeepsMaxwellians) {
  const CollisionTables tables(Gas::inverse_power_law(10), 24);
  const CollisionTerm term(tables, KernelKind::factored);
  const Values c = random_state(24, 1, 0.01);
  const Values expected = collide(term, c);
  on_every_instruction_set([&] {
    EXPECT_LT(largest_difference(collide<Pack>(term, c), expected), 1e-12);
    EXPECT_LT(largest_difference(collide<double>(term, c), expected), 1e-12);
  });
  Values maxwellian(c.size());
  add_gaussian<double>({1, {0.2, -0.1, 0.15}, {1.04, 1.04, 1.04}}, {}, 24, maxwellian.data());
  EXPECT_LT(largest_difference(collide(term, maxwellian), Values(c.size())), 1e-12);
}

TEST(Kernel, ConservesMassMomentumAndEnergyWithAndWithoutATail) {
  const CollisionTables tables(Gas::inverse_power_law(7), 10);
  CollisionTerm term(tables, KernelKind::factored);
  for (int order = 2; order <= 13; ++order) {
    term.set_order(order);
    const Values q = collide(term, random_state(order, 5));
    EXPECT_LT(largest_difference(invariants_of(q.data(), {}), Invariants{}), 1e-14) << order;
    EXPECT_GT(largest_difference(q, Values(q.size())), 0.1);
  }
}

TEST(Kernel, CommutesWithRotations) {
  constexpr int order = 7;
  const auto rotate = [](const Values& c) {
    Values rotated(c.size());
    for_each_gaussian_node(order + 1, [&](const Vector3& x, double weight) {
      const Values phi = hermite_values(order, x);
      const Values turned = hermite_values(
          order, {(2 * x[0] + 3 * x[1] + 6 * x[2]) / 7, (3 * x[0] - 6 * x[1] + 2 * x[2]) / 7,
                  (6 * x[0] + 2 * x[1] - 3 * x[2]) / 7});
      const double mass = weight * std::inner_product(c.begin(), c.end(), phi.begin(), 0.0);
      for (std::size_t k = 0; k < c.size(); ++k) rotated[k] += mass * turned[k];
    });
    return rotated;
  };
  const Gas gas = Gas::inverse_power_law(10);
  const Values c = random_state(order, 3);
  EXPECT_LT(largest_difference(collide(gas, order, rotate(c)), rotate(collide(gas, order, c))),
            1e-12);
}

// Calls visit(direction, weight) on a rule for the mean over the sphere.
template <class Visit>
void for_each_direction(int cosines, const Visit& visit) {
  const GaussRule rule = gauss_legendre(cosines);
  for (int i = 0; i < cosines; ++i) {
    for (int j = 0; j < 2 * cosines; ++j) {
      const double sine = std::sqrt(1 - rule.nodes[i] * rule.nodes[i]);
      const double phi = std::numbers::pi * j / cosines;
      visit(Vector3{sine * std::cos(phi), sine * std::sin(phi), rule.nodes[i]},
            rule.weights[i] / (2 * cosines));
    }
  }
}

// The weak form, integral of f f* B (phi(v') - phi(v)), over all eight dimensions. Soft spheres of
// alpha = 2 have B = |v - v*|^gamma (1 + cos chi) / 4, so Gauss rules are exact.
TEST(Kernel, MatchesADirectQuadratureOfTheCollisionIntegral) {
  constexpr int order = 3;
  const Gas gas = Gas::soft_sphere(0.7, 2);
  const Values c = random_state(order, 9, 0.4);
  const GaussRule radial = gauss_laguerre(3, (1 + gas.gamma()) / 2);
  const double speed_mean =
      std::pow(2, gas.gamma()) * std::tgamma((3 + gas.gamma()) / 2) / std::tgamma(1.5);
  Values q(c.size());
  for_each_gaussian_node(5, [&](const Vector3& h, double h_weight) {
    for (int i = 0; i < 3; ++i) {
      const auto basis_at = [&](const Vector3& n, double sign) {
        const double g = sign * std::sqrt(radial.nodes[i]);
        const double root = std::numbers::sqrt2;
        return hermite_values(
            order, {h[0] / root + g * n[0], h[1] / root + g * n[1], h[2] / root + g * n[2]});
      };
      const auto f = [&](const Values& phi) {
        return std::inner_product(c.begin(), c.end(), phi.begin(), 0.0);
      };
      std::vector<std::tuple<Vector3, double, Values>> outgoing;
      for_each_direction(3, [&](const Vector3& n, double weight) {
        outgoing.emplace_back(n, weight, basis_at(n, 1));
      });
      for_each_direction(6, [&](const Vector3& n, double n_weight) {
        const Values before = basis_at(n, 1);
        const double pairs =
            h_weight * radial.weights[i] * speed_mean * n_weight * f(before) * f(basis_at(n, -1));
        for (const auto& [omega, weight, after] : outgoing) {
          const double rate = std::numbers::pi * weight *
                              (1 + std::inner_product(n.begin(), n.end(), omega.begin(), 0.0));
          for (std::size_t k = 0; k < q.size(); ++k) q[k] += pairs * rate * (after[k] - before[k]);
        }
      });
    }
  });
  EXPECT_LT(largest_difference(collide(gas, order, c), q), 1e-12);
}

TEST(Kernel, DegreesAboveTheCollisionOrderRelaxToTheLocalMaxwellian) {
  const CollisionTables tables(Gas::inverse_power_law(10), 4);
  CollisionTerm term(tables, KernelKind::factored);
  term.set_order(7);
  Values c = random_state(7, 2);
  c[0] = 1.5;
  const Moments local = moments_of(c.data(), 7, {});
  Values expected(c.size());
  const double theta = local.temperature;
  add_gaussian<double>({1.5, local.velocity, {theta, theta, theta}}, {}, 7, expected.data());
  for (std::size_t k = 0; k < c.size(); ++k)
    expected[k] = 5.70856795476 * 1.5 * (expected[k] - c[k]);
  const Values head = collide(Gas::inverse_power_law(10), 4, Values(c.begin(), c.begin() + 35));
  std::copy(head.begin(), head.end(), expected.begin());
  EXPECT_LT(largest_difference(collide(term, c), expected), 1e-10);
}

TEST(Tables, HaveTheSameBitsHoweverTheWorkIsShared) {
  const Gas gas = Gas::hard_sphere();
  Values total;
  const auto add_up = [&](std::span<double> part) {
    total.resize(part.size());
    for (std::size_t i = 0; i < part.size(); ++i) part[i] = total[i] += part[i];
  };
  const CollisionTables first(gas, 6, {0, 2, add_up});
  const CollisionTables both(gas, 6, {1, 2, add_up});
  const Values c = random_state(6, 4);
  EXPECT_EQ(collide(CollisionTerm(both, KernelKind::factored), c), collide(gas, 6, c));
  EXPECT_NE(collide(CollisionTerm(first, KernelKind::factored), c), collide(gas, 6, c));
}

Values solve(const CollisionTerm& term, const Values& b, double a) {
  const Index size = basis_size(term.order());
  const auto points = static_cast<int>(std::ssize(b) / size);
  Values c(b.size());
  EXPECT_TRUE(
      ImplicitSolver(term).solve<Pack>({b.data(), size, points}, a, {c.data(), size, points}));
  for (std::size_t k = 0; k < c.size(); ++k) c[k] += b[k];
  return c;
}

// For Maxwell molecules the truncated operator is the same in every frame.
TEST(ImplicitSolver, SolvesItsEquation) {
  const CollisionTables tables(Gas::maxwell(), 8);
  const CollisionTerm term(tables, KernelKind::factored);
  const Values b = random_state(8, 6, 0.05, 5);
  for (const double a : {1e-3, 0.3, 50.0}) {
    const Values c = solve(term, b, a);
    Values left = collide(term, c);
    for (std::size_t k = 0; k < c.size(); ++k) left[k] = c[k] - a * left[k];
    EXPECT_LT(largest_difference(left, b), 1e-10 * (1 + a)) << a;
  }
}

TEST(ImplicitSolver, GivesTheLocalMaxwellianInTheStiffLimitAboveTheCollisionOrderToo) {
  const CollisionTables tables(Gas::hard_sphere(), 5);
  CollisionTerm term(tables, KernelKind::factored);
  term.set_order(9);
  const Values b = random_state(9, 7, 0.05);
  Values maxwellian(b.size());
  add_gaussian(local_maxwellian(b.data(), {}), {}, 9, maxwellian.data());
  EXPECT_LT(largest_difference(solve(term, b, 1e15), maxwellian), 1e-14);
}

TEST(ImplicitSolver, APointDoesNotFeelItsNeighboursAndABadOneFails) {
  const CollisionTables tables(Gas::hard_sphere(), 6);
  const CollisionTerm term(tables, KernelKind::factored);
  const Values calm = random_state(6, 8, 0.001);
  Values both = random_state(6, 9, 0.1, 2);
  std::copy(calm.begin(), calm.end(), both.begin());
  const Values together = solve(term, both, 0.2);
  EXPECT_EQ(Values(together.begin(), together.begin() + 84), solve(term, calm, 0.2));

  both[84 + 4] = -5;  // a negative temperature
  Values increment(both.size());
  EXPECT_FALSE(
      ImplicitSolver(term).solve<Pack>({both.data(), 84, 2}, 0.2, {increment.data(), 84, 2}));
}

}  // namespace
}  // namespace rarefy
