#include <petscksp.h>
#include <petscpkg_version.h>

#include <algorithm>

#include "petsc/build.hpp"
#include "petsc/handles.hpp"

namespace rarefy {
namespace {

// Options are set by calls, since an object's own options do not reach the objects that it makes.
void choose_method(KSP ksp, SparseSolver::Method method, int ranks, [[maybe_unused]] int block,
                   [[maybe_unused]] PetscInt rows) {
  using Method = SparseSolver::Method;
  PC pc = nullptr;
  check_petsc(KSPGetPC(ksp, &pc));
  check_petsc(KSPSetType(ksp, KSPPREONLY));
  const bool own_lu = method != Method::direct || parallel_lu.empty();
  if (own_lu && ranks > 1) {
    KSP on_each_rank = nullptr;
    check_petsc(PCSetType(pc, PCREDUNDANT));
    check_petsc(PCRedundantGetKSP(pc, &on_each_rank));
    check_petsc(KSPGetPC(on_each_rank, &pc));
  }
  check_petsc(PCSetType(pc, PCLU));
  if (own_lu) {
    return check_petsc(PCFactorSetMatOrderingType(
        pc, method == Method::banded ? MATORDERINGNATURAL : MATORDERINGQMD));
  }
  check_petsc(PCFactorSetMatSolverType(pc, std::string(parallel_lu).c_str()));
#if defined(PETSC_HAVE_MUMPS)
  Mat factors = nullptr;
  check_petsc(PCFactorSetUpMatSolverType(pc));
  check_petsc(PCFactorGetMatrix(pc, &factors));
  check_petsc(MatMumpsSetIcntl(factors, 14, 50));  // per cent of room for pivoting
  check_petsc(
      MatMumpsSetIcntl(factors, 6, 0));  // no permutation that spoils the pattern's symmetry
#if PETSC_PKG_MUMPS_VERSION_GE(5, 3, 0)
  // Ordering whole blocks is 20 times quicker, and finds half the fill. Minimum fill beats
  // dissection on a small graph.
  check_petsc(MatMumpsSetIcntl(factors, 15, -block));
  if (rows / block < 2000) check_petsc(MatMumpsSetIcntl(factors, 7, 2));
#endif
#endif
}

struct PetscLu final : SparseSolver {
  PetscLu(const Communicator& sharers, Index local_rows, int group, Method chosen)
      : ranks(sharers), method(chosen), block(group) {
    const WithoutHostOptions isolated;
    right = make_vector(ranks, local_rows);
    solution = make_vector(ranks, local_rows);
  }

  bool set_matrix(const SparseRows& rows) override;
  bool solve(std::span<double> values) override {
    const WithoutHostOptions isolated;
    set_entries(right.get(), values);
    check_petsc(KSPSolve(ksp.get(), right.get(), solution.get()));
    return ranks.all(get_finite_entries(solution.get(), values));
  }

  // PETSc's own LU pivots only within a stored block. An ordering of single unknowns would take a
  // density before its velocity, on a pivot of round-off.
  void create_matrix(const SparseRows& rows, PetscInt first, PetscInt end) {
    const PetscInt stored =
        method == Method::blocks || (method == Method::direct && parallel_lu.empty()) ? block : 1;
    std::vector<PetscInt> inside;
    std::vector<PetscInt> outside;
    std::vector<Index> columns;  // of one row of blocks
    for (PetscInt row = 0; row < end - first; row += stored) {
      columns.clear();
      for (Index i = rows.starts[row]; i < rows.starts[row + stored]; ++i)
        columns.push_back(rows.entries[i].first / stored * stored);
      if (stored > 1) {
        std::sort(columns.begin(), columns.end());
        columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
      }
      const auto own = std::count_if(columns.begin(), columns.end(),
                                     [&](Index column) { return column >= first && column < end; });
      inside.push_back(static_cast<PetscInt>(own));
      outside.push_back(static_cast<PetscInt>(std::ssize(columns) - own));
    }
    MPI_Comm communicator = PetscObjectComm(reinterpret_cast<PetscObject>(right.get()));
    Mat created = nullptr;
    check_petsc(MatCreate(communicator, &created));
    matrix.reset(created);
    check_petsc(MatSetSizes(created, end - first, end - first, PETSC_DETERMINE, PETSC_DETERMINE));
    check_petsc(MatSetType(created, stored > 1 ? MATBAIJ : MATAIJ));
    check_petsc(
        MatXAIJSetPreallocation(created, stored, inside.data(), outside.data(), nullptr, nullptr));
    KSP solver = nullptr;
    check_petsc(KSPCreate(communicator, &solver));
    ksp.reset(solver);
  }

  std::shared_ptr<void> session = use_petsc();
  const Communicator& ranks;
  Method method;
  int block;
  OwnedVec right;
  OwnedVec solution;
  Owned<Mat, MatDestroy> matrix;
  Owned<KSP, KSPDestroy> ksp;
};

bool PetscLu::set_matrix(const SparseRows& rows) {
  const WithoutHostOptions isolated;
  PetscInt first = 0;
  PetscInt end = 0;
  check_petsc(VecGetOwnershipRange(right.get(), &first, &end));
  PetscInt size = 0;
  check_petsc(VecGetSize(right.get(), &size));
  const bool is_new = !matrix;
  if (is_new) create_matrix(rows, first, end);
  std::vector<PetscInt> columns;
  std::vector<double> values;
  for (PetscInt row = first; row < end; ++row) {
    columns.clear();
    values.clear();
    for (Index i = rows.starts[row - first]; i < rows.starts[row - first + 1]; ++i) {
      columns.push_back(static_cast<PetscInt>(rows.entries[i].first));
      values.push_back(rows.entries[i].second);
    }
    check_petsc(MatSetValues(matrix.get(), 1, &row, static_cast<PetscInt>(columns.size()),
                             columns.data(), values.data(), INSERT_VALUES));
  }
  check_petsc(MatAssemblyBegin(matrix.get(), MAT_FLUSH_ASSEMBLY));
  check_petsc(MatAssemblyEnd(matrix.get(), MAT_FLUSH_ASSEMBLY));
  for (const auto& [row, column, value] : rows.for_others)
    check_petsc(MatSetValue(matrix.get(), static_cast<PetscInt>(row), static_cast<PetscInt>(column),
                            value, ADD_VALUES));
  check_petsc(MatAssemblyBegin(matrix.get(), MAT_FINAL_ASSEMBLY));
  check_petsc(MatAssemblyEnd(matrix.get(), MAT_FINAL_ASSEMBLY));
  check_petsc(KSPSetOperators(ksp.get(), matrix.get(), matrix.get()));
  if (is_new) choose_method(ksp.get(), method, ranks.size(), block, size);
  check_petsc(KSPSetUp(ksp.get()));
  PC pc = nullptr;
  PCFailedReason reason = PC_NOERROR;
  check_petsc(KSPGetPC(ksp.get(), &pc));
  check_petsc(PCGetFailedReason(pc, &reason));
  return ranks.all(reason == PC_NOERROR);
}

}  // namespace

std::unique_ptr<SparseSolver> make_sparse_solver(const Communicator& ranks, Index local_rows,
                                                 int block, SparseSolver::Method method) {
  return std::make_unique<PetscLu>(ranks, local_rows, block, method);
}

}  // namespace rarefy
