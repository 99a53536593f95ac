// Each benchmark reports the work of one iteration in the counter `multiply_adds` or `bytes`, and
// may divide its time by `items`. bench/report turns these into shares of the machine's limits.
#include <benchmark/benchmark.h>
#include <omp.h>

#include "parallel/mpi_session.hpp"
#include "simd/instruction_set.hpp"

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  const rarefy::MpiSession session(true);
  omp_set_num_threads(1);
  benchmark::AddCustomContext("instruction_set", rarefy::instruction_set());
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
