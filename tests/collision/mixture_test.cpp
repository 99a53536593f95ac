#include <fstream>
#include <map>
#include <numbers>
#include <sstream>

#include "collision/implicit_mixture.hpp"
#include "grid/field.hpp"
#include "helpers.hpp"
#include "numerics/dense_solve.hpp"

namespace rarefy {
namespace {

// Soft spheres, with k = 1 and masses over the first one's.
struct SoftPair {
  double diameter, omega, alpha;
};
Mixture::Pair soft_pair(const SoftPair& law, double one, double other, double theta) {
  const double reduced = one * other / (one + other);
  return {Gas::soft_sphere(law.omega, law.alpha),
          law.diameter * law.diameter * std::pow(2 * theta / reduced, law.omega - 0.5) /
              std::tgamma(2.5 - law.omega) * std::pow(2 * reduced, law.omega - 1)};
}

Mixture binary(double mass, const Mixture::Pair& first, const Mixture::Pair& both,
               const Mixture::Pair& second) {
  return {{{{1}, {mass}}}, {{}, {}}, {first, both, second}};
}

// [case and quantity][independent, and the orders 4, 8 and 12]
std::map<std::string, Values> pair_reference() {
  std::ifstream file(source_path("tests/reference/pair-operator.csv"));
  std::map<std::string, Values> rows;
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with("case,")) continue;
    const std::size_t end = line.find(',', line.find(',') + 1);
    std::istringstream cells(line.substr(end + 1));
    for (std::string cell; std::getline(cells, cell, ',');)
      rows[line.substr(0, end)].push_back(std::stod(cell));
  }
  return rows;
}

template <class V>
Field mixture_change(const MixtureTerm& term, const Field& c) {
  Field change(c.points(), c.order(), c.composition());
  for (Index point = 0; point < c.points(); point += width_of<V>) {
    const auto count = static_cast<int>(std::min<Index>(width_of<V>, c.points() - point));
    term.apply<V>(c.read(point, count), 1, 1, 0, change.write(point, count));
  }
  return change;
}

// The rates of the fields of a Maxwellian, from those of its coefficients.
std::map<std::string, double> field_rates(const double* change, const Gaussian<double>& gas,
                                          const Frame& frame) {
  const double beta = frame.scale;
  const Vector3 u = scaled(beta, gas.velocity);
  const CentralMoments<double> own(0, change, 3, u, beta * beta * gas.temperature[0]);
  const Invariants totals = invariants_of(change, frame);
  std::map<std::string, double> rates{{"energy", totals[4]}};
  for (int i = 0; i < 3; ++i) {
    const std::string axis(1, "xyz"[i]);
    rates["momentum_" + axis] = totals[1 + i];
    rates["heat_flux_" + axis] = own.heat_flux[i] / std::pow(beta, 3);
    for (int j = i; j < 3; ++j) {
      const double second = change[index_of(moved(moved({}, i, 1), j, 1))];
      rates["stress_" + axis + "xyz"[j]] =
          ((i == j ? std::numbers::sqrt2 * second - own.pressure : second) - u[i] * change[1 + j] -
           u[j] * change[1 + i]) /
          (beta * beta);
    }
  }
  return rates;
}

TEST(Mixture, PairOperatorMatchesTheReference) {
  const Mixture::Pair none{Gas::hard_sphere(), 0};
  const MixtureTables tables(binary(10, none, soft_pair({1, 0.72, 1.35}, 1, 10, 1), none), 12);
  const Composition& composition = tables.mixture.composition;
  const std::array<Gaussian<double>, 2> gases{
      {{1, {0.3, 0, 0.1}, {1.2, 1.2, 1.2}}, {5, {-0.05, 0.1, 0}, {0.09, 0.09, 0.09}}}};
  MixtureTerm term(tables, {});
  int checked = 0;
  for (const int order : {4, 8, 12}) {
    term.set_order(order);
    Field c(1, order, composition);
    for (int s = 0; s < 2; ++s)
      add_gaussian(gases[s], composition.frame_of(s, {}), order, c.row(0, s));
    const Field change = mixture_change<double>(term, c);
    for (const auto& [name, values] : pair_reference()) {
      if (name[0] != 'Q') continue;
      const int s = name[1] - '1';
      const double found =
          field_rates(change.row(0, s), gases[s], composition.frame_of(s, {})).at(name.substr(4));
      EXPECT_NEAR(found, values[order / 4], 2e-12) << name << " at order " << order;
      EXPECT_NEAR(found, values[0], order == 12 ? 5e-6 : 0.03) << name;
      ++checked;
    }
  }
  EXPECT_EQ(checked, 72);
}

// u_heavy - u_light = -D (grad x / (x (1 - x)) + alpha_T grad ln T), from the block l = 1. The
// light gas is held at rest, and the frame is that of 273 K, in which lengths are over its thermal
// speed.
std::array<double, 2> diffusion_of(const MixtureTables& tables, int order, double heavy) {
  const LinearisedMixture linearised(tables, order);
  const Mixture& mixture = tables.mixture;
  const std::array numbers{1 - heavy, heavy};
  const std::array densities{numbers[0], numbers[1] * mixture.composition.mass(1)};
  const std::array factors{mixture.factor(0, 0, 1), mixture.factor(0, 1, 1),
                           mixture.factor(1, 0, 1), mixture.factor(1, 1, 1)};
  const int size = linearised.size(1);
  const int channels = size / 2;
  Values block(static_cast<std::size_t>(size) * size);
  linearised.fill(1, densities.data(), factors.data(), block.data());
  std::fill_n(block.begin(), size, 0);
  block[0] = 1;
  Values response(static_cast<std::size_t>(2) * size);  // to grad x, and to grad ln T
  const double root = mixture.composition.root_mass(1);
  response[2 * channels] = root;
  for (int s = 0; s < 2 && channels > 1; ++s)
    response[2 * (s * channels + 1) + 1] =
        std::sqrt(2.5) * densities[s] / mixture.composition.root_mass(s);
  solve_dense(size, block.data(), 2, response.data());
  const double unit = -1 / (densities[1] * root);
  const double diffusion = unit * response[2 * channels] * heavy * (1 - heavy);
  return {diffusion, unit * response[2 * channels + 1] / diffusion};
}

TEST(Mixture, DiffusionAndThermalDiffusionMatchChapmanAndCowling) {
  struct Case {
    const char* name;
    double light_mass, heavy_mass;
    SoftPair light, both, heavy;
  };
  constexpr SoftPair helium{2.30, 0.66, 1.26};
  constexpr SoftPair argon{4.11, 0.81, 1.40};
  const std::map<std::string, Values> reference = pair_reference();
  for (const Case& one :
       {Case{"He-Ar fit", 6.65, 66.3, helium, {2.992, 0.676, 1.33}, argon},
        {"He-Ar mean", 6.65, 66.3, helium, {3.205, 0.735, 1.33}, argon},
        {"Ar-Kr mean", 66.3, 139.1, argon, {4.405, 0.805, 1.36}, {4.70, 0.80, 1.32}}}) {
    const double mass = one.heavy_mass / one.light_mass;
    const MixtureTables tables(
        binary(mass, soft_pair(one.light, 1, 1, 1), soft_pair(one.both, 1, mass, 1),
               soft_pair(one.heavy, mass, mass, 1)),
        12);
    const double energy = 1.380649e-23 * 273;
    const double unit = std::sqrt(energy / (one.light_mass * 1e-27)) * energy / (101325 * 1e-20);
    for (const char* const heavy : {"0.1", "0.5", "0.9"}) {
      const std::string name = std::string(one.name) + " x_heavy=" + heavy;
      const auto at = [&](int order) { return diffusion_of(tables, order, std::stod(heavy)); };
      for (int column = 0; column < 4; ++column) {
        EXPECT_NEAR(unit * at(std::max(2, 4 * column))[0] / reference.at(name + ",D")[column], 1,
                    1e-9)
            << name;
        EXPECT_NEAR(at(std::max(3, 4 * column))[1], reference.at(name + ",alpha_T")[column], 1e-9)
            << name;
      }
    }
  }
}

// Krook and Wu, Phys. Rev. Lett. 38 (1977): isotropic kernels that collide at the rate 1 within a
// species and 1/2 between the two. Each f is a Maxwellian of temperature K, times a + b v^2.
TEST(Mixture, KrookAndWusSolutionHasItsExactRate) {
  struct Constants {
    double mass, p, a, b;
  };
  constexpr int order = 10;
  for (const Constants& known : {Constants{1, 0.5, 0.25, 0.25},
                                 {2, 0.45679012345679, 0.257201646090535, 0.23497434334197},
                                 {4, 0.4496, 0.2584, 0.23235328},
                                 {8, 0.563481176649901, 0.239419803891683, 0.269817105620348}}) {
    const Gas isotropic = Gas::soft_sphere(1);
    const double unit = 1 / std::numbers::pi;
    const MixtureTables tables(
        binary(known.mass, {isotropic, unit}, {isotropic, unit / 2}, {isotropic, unit}), order);
    MixtureTerm term(tables, {});
    term.set_order(order);
    const double growth = known.a * std::exp(4 * known.a);
    const double q = known.a / (growth - known.b);
    const double excess = 1 / (1 + 2 * known.p * q) - 1;
    const double excess_rate = 2 * known.p * q * q * growth * std::pow(1 + excess, 2);
    Field c(1, order, tables.mixture.composition);
    Field exact(1, order, tables.mixture.composition);
    for (int s = 0; s < 2; ++s) {
      for (const MultiIndex& k : multi_indices(order)) {
        const int n = degree_of(k) / 2;
        double weight = (1 - n) * tables.mixture.composition.mass(s);
        for (const int i : k)
          weight *= i % 2 == 1 ? 0
                               : std::sqrt(std::tgamma(i + 1)) /
                                     (std::exp2(0.5 * i) * std::tgamma(0.5 * i + 1));
        c.row(0, s)[index_of(k)] = weight * std::pow(excess, n);
        exact.row(0, s)[index_of(k)] = weight * n * std::pow(excess, n - 1) * excess_rate;
      }
    }
    const Field found = mixture_change<double>(term, c);
    const auto all = [](const Field& field) { return std::span(field.data(), field.entries()); };
    EXPECT_LT(largest_difference(all(found), all(exact)), 2e-15 * known.mass) << known.mass;
    EXPECT_GT(std::abs(exact.row(0, 1)[index_of({4, 0, 0})]), 1e-3);
  }
}

Mixture random_mixture(unsigned seed) {
  std::mt19937 generator(seed);
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(generator);
  };
  const int count = 2 + static_cast<int>(seed % 3);
  Mixture mixture;
  mixture.composition.species.resize(count);
  for (int r = 0; r < count; ++r) {
    const double degrees = (seed / 3 + r) % 3 == 0 && seed % 2 == 1 ? between(1, 5) : 0;
    const double mass = seed % 4 == 0 && r == 1 ? 1000 : std::pow(30, between(-1, 1));
    mixture.composition.species[r] = {r == 0 ? 1 : mass, degrees};
    mixture.molecules.push_back({degrees, between(1, 10)});
    for (int s = 0; s <= r; ++s) {
      const Gas law = seed % 5 == 0 ? Gas::inverse_power_law(5 + s)
                                    : Gas::soft_sphere(between(0.5, 1), between(1, 1.6));
      mixture.pairs.push_back(soft_pair({between(0.7, 1.4), 1 - law.gamma() / 2, 1},
                                        mixture.composition.mass(s), mixture.composition.mass(r),
                                        1));
      mixture.pairs.back().gas = law;
    }
  }
  return mixture;
}

Field random_mixed_gas(const Composition& composition, int order, unsigned seed, double size) {
  Field c(3, order, composition);
  for (Index point = 0; point < c.points(); ++point) {
    for (int part = 0; part < c.parts(); ++part) {
      const int s = composition.species_of(part);
      const double density =
          composition.mass(s) * (s == 1 && point == 1 ? 1e-9 : 1) * (s == 0 && point == 2 ? 0 : 1);
      const Values own =
          random_state(order, 100 * seed + 10 * point + part,
                       size / std::sqrt(composition.heaviest() / composition.mass(s)));
      std::ranges::transform(own, c.row(point, part),
                             [=](double value) { return density * value; });
    }
  }
  return c;
}

void expect_conserved(const Field& change, double tolerance) {
  for (Index point = 0; point < change.points(); ++point) {
    double gross = 1e-3;
    for (int s = 0; s < change.species(); ++s) {
      EXPECT_EQ(*change.row(point, s), 0);
      for (const double amount : change.at(point, {}).invariants(s)) gross += std::abs(amount);
    }
    for (const double amount : change.invariants(point, {}))
      EXPECT_LT(std::abs(amount), tolerance * std::max(1.0, gross));
  }
}

TEST(Mixture, ConservesEachMassAndTheTotalMomentumAndEnergy) {
  for (unsigned seed = 0; seed < 30; ++seed) {
    SCOPED_TRACE(seed);
    const MixtureTables tables(random_mixture(seed), 3 + static_cast<int>(seed % 4));
    MixtureTerm term(tables, {});
    term.set_order(tables.order() + static_cast<int>(seed % 3));
    const Field c = random_mixed_gas(tables.mixture.composition, term.order(), seed, 0.1);
    const Field change = mixture_change<Pack>(term, c);
    expect_conserved(change, 2e-14);
    const auto all = [](const Field& field) { return std::span(field.data(), field.entries()); };
    EXPECT_GT(std::ranges::max(all(change)), 0.01);
    EXPECT_LT(largest_difference(all(change), all(mixture_change<double>(term, c))),
              1e-13 * std::ranges::max(all(change)));
  }
}

TEST(Mixture, SymmetriesAndInstructionSetsChangeNothing) {
  const MixtureTables tables(random_mixture(1), 7);
  const Composition& composition = tables.mixture.composition;
  const auto all = [](const Field& field) { return std::span(field.data(), field.entries()); };
  for (const Symmetry& symmetry : {Symmetry{4}, Symmetry{2}, Symmetry{6, 0}}) {
    Field c(1, 7, composition);
    for (int part = 0; part < c.parts(); ++part) {
      const double across = 1 - 0.05 * part;
      add_gaussian<double>(
          {1.0 + part,
           {0.3 - 0.2 * part, symmetry.mirrors == 4 ? 0.2 : 0, symmetry.mirrors == 2 ? 0.1 : 0},
           {1.2, across, across}},
          {}, 7, c.row(0, part));
    }
    MixtureTerm general(tables, {});
    general.set_order(7);
    const Field expected = mixture_change<Pack>(general, c);
    on_every_instruction_set([&] {
      MixtureTerm term(tables, symmetry);
      term.set_order(7);
      const double size = std::ranges::max(all(expected));
      EXPECT_LT(largest_difference(all(mixture_change<Pack>(term, c)), all(expected)),
                1e-13 * size);
      EXPECT_LT(largest_difference(all(mixture_change<double>(term, c)), all(expected)),
                1e-13 * size);
    });
  }
}

TEST(Mixture, ImplicitStepsConserveAndEndInEquilibrium) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    const MixtureTables tables(random_mixture(seed), 4 + static_cast<int>(seed % 3));
    const Composition& composition = tables.mixture.composition;
    MixtureTerm term(tables, {});
    term.set_order(6);
    const Field b = random_mixed_gas(composition, 6, seed, 0.03);
    Values densest;
    for (int s = 0; s < composition.count(); ++s) densest.push_back(composition.mass(s));
    for (const double a : {1e-3, 1.0, 1e9}) {
      Field step(b.points(), 6, composition);
      ASSERT_TRUE(ImplicitMixture(term).solve<Pack>(b.read(0, 3), a, 1, densest, step.write(0, 3)))
          << a;
      expect_conserved(step, 1e-11);
      if (a < 1e9) continue;
      for (Index i = 0; i < step.entries(); ++i) step.data()[i] += b.data()[i];
      const PointMoments end = step.at(1, {});
      EXPECT_NEAR(end.whole().internal_temperature, end.whole().temperature, 1e-6);
      for (int s = 0; s < composition.count(); ++s) {
        EXPECT_NEAR(end.component(s).temperature, end.whole().temperature, 1e-6);
        EXPECT_NEAR(end.component(s).velocity[1], end.whole().velocity[1], 1e-6);
      }
    }
  }
}

}  // namespace
}  // namespace rarefy
