#include "collision/molecular_term.hpp"

#include "grid/field.hpp"
#include "helpers.hpp"

namespace rarefy {
namespace {

Field random_molecules(int order, double degrees, unsigned seed, double size) {
  Field field(5, order, Composition::pure(degrees));
  for (Index point = 0; point < field.points(); ++point) {
    for (int part = 0; part < 2; ++part)
      std::ranges::copy(random_state(order, 10 * seed + 2 * point + part, size),
                        field.row(point, part));
    *field.row(point, 1) = 0.7 + 0.15 * static_cast<double>(point);
  }
  return field;
}

Field molecular_change(const MolecularTerm& term, const Field& c) {
  Field change(c.points(), c.order(), c.composition());
  const auto count = static_cast<int>(c.points());
  term.apply<Pack>(c.read(0, count), 1, 0, change.write(0, count));
  return change;
}

TEST(MolecularTerm, ConservesMassMomentumAndTotalEnergy) {
  for (unsigned seed = 0; seed < 24; ++seed) {
    const CollisionTables tables(seed % 2 == 0 ? Gas::hard_sphere() : Gas::maxwell(),
                                 3 + static_cast<int>(seed % 4));
    CollisionTerm elastic(tables, KernelKind::factored);
    elastic.set_order(6 + static_cast<int>(seed % 3));
    const Molecule molecule{0.5 + 0.4 * seed, std::pow(1.3, seed % 11)};
    const MolecularTerm term(elastic, molecule, {});
    const Field b = random_molecules(elastic.order(), molecule.internal_degrees, seed, 0.05);
    Field implicit(b.points(), b.order(), b.composition());
    ASSERT_TRUE(term.solve<Pack>(ImplicitSolver(elastic), b.read(0, 5),
                                 std::pow(3.0, seed % 9) / 50, implicit.write(0, 5)));
    const Field plain = molecular_change(term, b);
    for (Index point = 0; point < b.points(); ++point) {
      for (const Field* change : std::array<const Field*, 2>{&plain, &implicit}) {
        EXPECT_GT(std::abs(*change->row(point, 1)), 1e-7);
        EXPECT_LT(largest_difference(change->invariants(point, {}), Invariants{}), 1e-13) << seed;
      }
    }
  }
}

TEST(MolecularTerm, KeepsAnyMaxwellianWhoseTemperaturesAreEqual) {
  const CollisionTables tables(Gas::maxwell(), 8);
  const CollisionTerm elastic(tables, KernelKind::factored);
  Field c(1, 8, Composition::pure(3));
  add_gaussian(Gaussian<double>{2, {0.3, -0.2, 0.1}, {1.2, 1.2, 1.2}}, {}, 8, c.row(0));
  for (int k = 0; k < c.size(); ++k) c.row(0, 1)[k] = 1.2 * c.row(0)[k];
  const Field change = molecular_change(MolecularTerm(elastic, {3, 2}, {}), c);
  const auto size = static_cast<std::size_t>(c.entries());
  EXPECT_LT(largest_difference({change.data(), size}, Values(size)), 1e-13);
}

// For Maxwell molecules the truncated operator is the same in every frame.
TEST(MolecularTerm, SolvesItsImplicitEquation) {
  const CollisionTables tables(Gas::maxwell(), 7);
  const CollisionTerm elastic(tables, KernelKind::factored);
  const MolecularTerm term(elastic, {2, 3, 4.9}, {});
  const Field b = random_molecules(7, 2, 1, 0.05);
  for (const double a : {1e-3, 0.3, 50.0}) {
    Field c(b.points(), b.order(), b.composition());
    ASSERT_TRUE(term.solve<Pack>(ImplicitSolver(elastic), b.read(0, 5), a, c.write(0, 5)));
    const Values increment(c.data(), c.data() + c.entries());
    for (Index i = 0; i < c.entries(); ++i) c.data()[i] += b.data()[i];
    const Field change = molecular_change(term, c);
    Values expected(change.data(), change.data() + change.entries());
    for (double& value : expected) value *= a;
    EXPECT_LT(largest_difference(increment, expected), 1e-10 * (1 + a)) << a;
  }
}

}  // namespace
}  // namespace rarefy
