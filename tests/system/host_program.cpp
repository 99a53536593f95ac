// A program that owns MPI and PETSc, and uses the library around them: host-program DECK OUTPUT
#include <petscsys.h>

#include <cstdio>
#include <rarefy/run.hpp>
#include <rarefy/simulation.hpp>

namespace {

void host(const char* deck_file, const char* output) {
  const auto deck = rarefy::Deck::from_file(deck_file);
  rarefy::Simulation(deck, MPI_COMM_WORLD).step();

  int petsc_ranks = 0;
  PetscInitializeNoArguments();
  MPI_Comm_size(PETSC_COMM_WORLD, &petsc_ranks);
  rarefy::RunOptions options;
  options.output = output;
  options.quiet = true;
  rarefy::run(deck, options, PETSC_COMM_WORLD);
  std::printf("PETSc is %s on %d ranks\n", PetscInitializeCalled ? "running" : "ended",
              petsc_ranks);
  PetscFinalize();

  rarefy::Simulation outlives_mpi(deck, MPI_COMM_WORLD);
  outlives_mpi.step();
  MPI_Finalize();
}

}  // namespace

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  try {
    host(argv[1], argv[2]);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
}
