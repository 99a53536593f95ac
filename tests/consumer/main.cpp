// Each rank solves its own problem, on a communicator of the program's own choosing.
#include <cstdio>
#include <rarefy/collision.hpp>
#include <rarefy/simulation.hpp>

namespace {

constexpr const char* wave = R"toml(
space = {points = 16, length = 2}
time = {end = 0.8}
initial = [{density = "1 + 0.3*sin(pi*x)"}]
)toml";

void solve(int rank) {
  const auto deck = rarefy::Deck::from_text(wave, {"gas.knudsen=" + std::to_string(rank + 1)});
  rarefy::Simulation simulation(deck, MPI_COMM_SELF);
  simulation.advance_to(0.8);

  const rarefy::CollisionOperator collide(rarefy::Gas::inverse_power_law(10), simulation.order());
  std::vector<double> q(collide.size());
  collide.apply(simulation.coefficients(4), q, simulation.scale());
  std::printf("rank %d: density %.12f, Q_200 %.6f\n", rank, simulation.moments(4).density, q[4]);
}

}  // namespace

int main(int argc, char** argv) {
  int provided = 0;
  int rank = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  try {
    solve(rank);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  return MPI_Finalize();
}
