#include <numbers>

#include "helpers.hpp"
#include "rarefy/collision.hpp"
#include "rarefy/simulation.hpp"

namespace rarefy {
namespace {

// For Maxwell molecules the stress decays exactly as exp(pi B_2 rho t / knudsen).
TEST(Simulation, RelaxesStressAtTheExactRate) {
  Simulation simulation(
      Deck::from_text("gas.model = 'maxwell'\ntime.end = 1\n[[initial]]\ndensity = 2\n"
                      "temperature = [1.2, 0.9, 0.9]",
                      {"time.step=0.002", "gas.knudsen=4"}),
      MPI_COMM_WORLD);
  simulation.advance_to(0.333);
  EXPECT_EQ(simulation.time(), 0.333);
  EXPECT_NEAR(simulation.moments(0).stress[0],
              0.4 * std::exp(-std::numbers::pi * 0.654292641157 * 0.333 / 2), 1e-12);
  simulation.advance_to(5);
  EXPECT_TRUE(simulation.finished());
  EXPECT_EQ(simulation.time(), 1);
  EXPECT_THROW(static_cast<void>(simulation.moments(1)), std::out_of_range);
}

// In free flight each plate gets half the flux of the other's momentum.
TEST(Simulation, BringsTheComponentsOfAMixtureToOneTemperature) {
  Simulation simulation(
      Deck::from_text(
          "time.end = 20\n"
          "gas = {model = 'maxwell', component = [{name = 'a'}, {name = 'b', mass = 3}]}\n"
          "initial = [{number_density = 1, temperature = 1.4, fractions = [1, 0]},\n"
          "           {number_density = 3, temperature = 1, fractions = [0, 1]}]"),
      MPI_COMM_WORLD);
  EXPECT_EQ(simulation.components(), (std::vector<std::string>{"a", "b"}));
  EXPECT_NEAR(simulation.component_moments(0, 0).temperature, 1.4, 1e-12);
  while (!simulation.finished()) simulation.step();
  for (const int component : {0, 1}) {
    const ComponentMoments moments = simulation.component_moments(0, component);
    EXPECT_NEAR(moments.fraction, 0.25 + 0.5 * component, 1e-12);
    EXPECT_NEAR(moments.temperature, 1.1, 1e-6);
  }
}

TEST(Simulation, SolvesASteadyDeck) {
  Simulation simulation(Deck::from_text("gas.model = 'none'\nspace = {elements = 3, length = 2}\n"
                                        "boundary = {x_min = {}, x_max.velocity = [0, 0.1, 0]}\n"
                                        "[steady]\ntolerance = 1e-10"),
                        MPI_COMM_WORLD);
  simulation.step();
  EXPECT_TRUE(simulation.finished());
  EXPECT_LE(simulation.residual(), 1e-10);
  const SurfaceLoad plate = simulation.surfaces().front();
  EXPECT_EQ(plate.name, "x_min");
  EXPECT_NEAR(plate.force[1], 0.1 / std::sqrt(2 * std::numbers::pi), 1e-10);
  double mass = 0;
  for (int i = 0; i < simulation.local_points(); ++i)
    mass += simulation.volume(i) * simulation.moments(i).density;
  EXPECT_NEAR(mass, 2, 1e-12);
}

TEST(CollisionOperator, ScalesWithTheFrameAndChecksItsArguments) {
  const CollisionOperator collide(Gas::hard_sphere(), 6, 4);
  const Values c = random_state(6, 1, 0.1, 3);
  Values at_unit_scale(c.size());
  collide.apply(c, at_unit_scale);
  Values halved(84);
  collide.apply(std::span(c).last(84), halved, 2);
  for (double& value : halved) value *= 2;
  EXPECT_LT(largest_difference(halved, std::span(at_unit_scale).last(84)), 1e-13);
  EXPECT_THROW(collide.apply(c, halved), InputError);
  EXPECT_THROW(CollisionOperator(Gas::maxwell(), 40), InputError);
  EXPECT_THROW(Gas::inverse_power_law(3), InputError);
}

}  // namespace
}  // namespace rarefy
