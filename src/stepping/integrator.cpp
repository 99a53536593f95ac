#include "stepping/integrator.hpp"

#include <fmt/core.h>
#include <petsc/private/tsimpl.h>

#include <exception>
#include <utility>
#include <vector>

#include "parallel/communicator.hpp"

namespace rarefy {
namespace {

constexpr const char* type_name = "rarefy";

void check_petsc(PetscErrorCode code) {
  if (code == 0) return;
  const char* text = nullptr;
  PetscErrorMessage(code, &text, nullptr);
  throw std::runtime_error(fmt::format("PETSc failed: {}", text != nullptr ? text : "no reason"));
}

// PETSc on this rank alone, with no signal handlers and no options from the user's files. It leaves
// PETSc as it found it, so that the program may initialise it later on a communicator of its own.
class PetscSession {
 public:
  /// Null if the program runs PETSc itself.
  static std::shared_ptr<PetscSession> acquire() {
    static std::weak_ptr<PetscSession> current;
    std::shared_ptr<PetscSession> session = current.lock();
    if (!session && PetscInitializeCalled == PETSC_FALSE) {
      current = session = std::make_shared<PetscSession>();
    }
    return session;
  }

  PetscSession() : world_(std::exchange(PETSC_COMM_WORLD, MPI_COMM_SELF)) {
    check_petsc(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
    check_petsc(PetscOptionsSetValue(nullptr, "-skip_petscrc", nullptr));
    check_petsc(PetscOptionsSetValue(nullptr, "-options_left", "0"));
    check_petsc(PetscInitializeNoArguments());
  }
  PetscSession(const PetscSession&) = delete;
  PetscSession& operator=(const PetscSession&) = delete;
  ~PetscSession() {
    if (usable()) PetscFinalize();
    PETSC_COMM_WORLD = world_;
  }

  static bool usable() { return !mpi_has_ended() && PetscInitializeCalled == PETSC_TRUE; }

 private:
  MPI_Comm world_;
};

template <class Object, PetscErrorCode (*Destroy)(Object*)>
struct Release {
  void operator()(Object object) const {
    if (PetscSession::usable()) Destroy(&object);
  }
};
template <class Object, PetscErrorCode (*Destroy)(Object*)>
using Owned = std::unique_ptr<std::remove_pointer_t<Object>, Release<Object, Destroy>>;

}  // namespace

struct Integrator::Stepper {
  Stepper(Equation& system, Field& field) : equation(system), state(field) {
    check_petsc(TSRegister(type_name, [](TS created) -> PetscErrorCode {
      created->ops->step = [](TS self) { return of(self).step(); };
      created->ops->rollback = [](TS self) { return of(self).exchange(); };
      return 0;
    }));
    TS created = nullptr;
    check_petsc(TSCreate(PETSC_COMM_SELF, &created));
    ts.reset(created);
    check_petsc(TSSetType(created, type_name));
    check_petsc(TSSetApplicationContext(created, this));
    check_petsc(TSSetMaxSteps(created, 1));
    check_petsc(TSSetExactFinalTime(created, TS_EXACTFINALTIME_STEPOVER));
    check_petsc(TSSetErrorIfStepFails(created, PETSC_FALSE));
  }

  static Stepper& of(TS self) { return *static_cast<Stepper*>(self->user); }

  // Makes the TS solution a view of the state, whose size follows the order.
  void attach() {
    if (solution && attached_order == state.order()) return check_petsc(point_at_state());
    work.clear();
    check_petsc(TSReset(ts.get()));
    Vec created = nullptr;
    check_petsc(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, static_cast<PetscInt>(state.entries()),
                                      state.data(), &created));
    solution.reset(created);
    check_petsc(TSSetSolution(ts.get(), created));
    attached_order = state.order();
  }

  [[nodiscard]] PetscErrorCode point_at_state() const {
    const PetscErrorCode code = VecResetArray(solution.get());
    return code != 0 ? code : VecPlaceArray(solution.get(), state.data());
  }

  // Accepting a step and rolling it back are the same swap.
  PetscErrorCode exchange() {
    std::swap(state, work[0]);
    return point_at_state();
  }

  PetscErrorCode step() {
    try {
      work.resize(work_fields(scheme));
      for (Field& field : work) {
        if (field.order() != state.order()) field = Field(state.points(), state.order());
      }
      if (take_step(scheme, equation, ts->ptime, ts->time_step, state, work)) {
        ts->ptime += ts->time_step;
        return exchange();
      }
    } catch (...) {  // an exception must not cross PETSc's C frames
      failure = std::current_exception();
    }
    ts->reason = TS_DIVERGED_NONLINEAR_SOLVE;
    return 0;
  }

  std::shared_ptr<PetscSession> session = PetscSession::acquire();
  Equation& equation;
  Field& state;
  std::vector<Field> work;
  Scheme scheme = Scheme::rk3;
  int attached_order = 0;
  std::exception_ptr failure;
  Owned<Vec, VecDestroy> solution;
  Owned<TS, TSDestroy> ts;
};

Integrator::Integrator(Equation& equation, Field& state)
    : stepper_(std::make_unique<Stepper>(equation, state)) {}

Integrator::~Integrator() = default;

bool Integrator::step(Scheme scheme, double time, double size) {
  TS ts = stepper_->ts.get();
  stepper_->scheme = scheme;
  stepper_->attach();
  check_petsc(TSSetStepNumber(ts, 0));  // the caller counts steps, in 64 bits
  check_petsc(TSSetTime(ts, time));
  check_petsc(TSSetTimeStep(ts, size));
  check_petsc(TSStep(ts));
  if (stepper_->failure) std::rethrow_exception(std::exchange(stepper_->failure, nullptr));
  TSConvergedReason reason = TS_CONVERGED_ITERATING;
  check_petsc(TSGetConvergedReason(ts, &reason));
  return reason >= 0;
}

void Integrator::roll_back() { check_petsc(TSRollBack(stepper_->ts.get())); }

void Integrator::release_work() { stepper_->work.clear(); }

Index Integrator::largest_field() { return PETSC_MAX_INT; }

std::string Integrator::petsc_version() {
  return fmt::format("{}.{}.{}", PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR);
}

}  // namespace rarefy
