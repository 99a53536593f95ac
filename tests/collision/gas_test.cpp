#include <fstream>
#include <nlohmann/json.hpp>
#include <numbers>

#include "collision/linearised.hpp"
#include "helpers.hpp"
#include "numerics/integrate.hpp"

namespace rarefy {
namespace {

nlohmann::json constants() {
  return nlohmann::json::parse(std::ifstream(source_path("tests/reference/constants.json")));
}

// From a name such as "ipl eta=10".
Gas named_gas(const std::string& name) { return Gas::inverse_power_law(std::stod(name.substr(8))); }

TEST(Gas, AngularMomentsMatchTheReference) {
  const nlohmann::json table = constants().at("angular_moments_l0_to_l8");
  ASSERT_EQ(table.size(), 3U);
  for (const auto& entry : table.items()) {
    for (int l = 0; l <= 8; ++l) {
      const double expected = entry.value()[l];
      EXPECT_NEAR(named_gas(entry.key()).angular_moment(l), expected, -1e-10 * expected)
          << entry.key();
    }
  }
}

TEST(Gas, SpectralRadiiMatchTheReference) {
  const nlohmann::json table = constants().at("spectral_radius");
  ASSERT_EQ(table.size(), 2U);
  for (const auto& entry : table.items()) {
    const CollisionTables tables(named_gas(entry.key()), 15);
    for (const auto& radius : entry.value().items()) {
      const double expected = radius.value();
      EXPECT_NEAR(LinearisedOperator(tables, std::stoi(radius.key())).spectral_radius(), expected,
                  1e-10 * expected);
    }
  }
}

// At eta = 3 the deflection is pi (1 - W0 / sqrt(1 + W0^2)); a steep force is a hard sphere.
TEST(Gas, PowerLawsReachTheirLimits) {
  const auto integrand = [](double s) {  // s = W0 / sqrt(1 + W0^2)
    const double gap = std::max(1 - s, 1e-20);
    return -2 * std::pow(std::sin(std::numbers::pi * gap / 2) / (gap * (1 + s)), 2) * s;
  };
  EXPECT_NEAR(Gas::inverse_power_law(3 + 1e-9).angular_moment(1), integrate(integrand, 0, 1), 1e-8);
  EXPECT_NEAR(Gas::inverse_power_law(1e6).angular_moment(4), -0.5, 1e-4);
}

TEST(Gas, SoftSpheresMatchTheirIntegral) {
  const auto integrand = [](double w0) {
    return (std::legendre(3, 2 * std::pow(w0, 2 / 1.4) - 1) - 1) * w0;
  };
  EXPECT_NEAR(Gas::soft_sphere(0.81, 1.4).angular_moment(3), integrate(integrand, 0, 1), 1e-14);
  EXPECT_DOUBLE_EQ(Gas::soft_sphere(0.81, 1.4).gamma(), 0.38);
}

TEST(Transport, HardSpheresMatchThePublishedCorrections) {
  const LinearisedOperator linearised(CollisionTables(Gas::hard_sphere(), 16), 16);
  const double first_viscosity = 5 / (16 * std::sqrt(std::numbers::pi));
  EXPECT_NEAR(linearised.viscosity() / first_viscosity, 1.016034, 2e-5);
  EXPECT_NEAR(linearised.heat_conductivity() / (3.75 * first_viscosity), 1.025218, 2e-5);
}

TEST(Transport, MaxwellMoleculesHavePrandtlNumberTwoThirds) {
  const LinearisedOperator linearised(CollisionTables(Gas::maxwell(), 8), 8);
  EXPECT_NEAR(2.5 * linearised.viscosity() / linearised.heat_conductivity(), 2.0 / 3, 1e-13);
}

}  // namespace
}  // namespace rarefy
