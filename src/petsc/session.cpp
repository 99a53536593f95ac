#include "petsc/session.hpp"

#include <fmt/format.h>
#include <petscsys.h>

#include <utility>

#include "parallel/communicator.hpp"

namespace rarefy {
namespace {

bool is_initialised() {
  PetscBool initialised = PETSC_FALSE;
  PetscInitialized(&initialised);
  return initialised == PETSC_TRUE;
}

// On this rank alone, so that starting it is not collective. Objects name their own communicator.
class Session {
 public:
  Session() : world_(std::exchange(PETSC_COMM_WORLD, MPI_COMM_SELF)) {
    check_petsc(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
    check_petsc(PetscOptionsSetValue(nullptr, "-skip_petscrc", nullptr));
    check_petsc(PetscOptionsSetValue(nullptr, "-options_left", "0"));
    check_petsc(PetscInitializeNoArguments());
    check_petsc(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
  }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() {
    if (petsc_is_usable()) {
      PetscPopErrorHandler();
      PetscFinalize();
    }
    PETSC_COMM_WORLD = world_;
  }

 private:
  MPI_Comm world_;
};

}  // namespace

std::shared_ptr<void> use_petsc() {
  static std::weak_ptr<Session> current;
  std::shared_ptr<Session> session = current.lock();
  if (!session && !is_initialised()) current = session = std::make_shared<Session>();
  return session;
}

bool petsc_is_usable() { return !mpi_has_ended() && is_initialised(); }

void check_petsc(int code) {
  if (code == 0) return;
  if (code == PETSC_ERR_MEM) throw std::bad_alloc();
  const char* text = nullptr;
  PetscErrorMessage(static_cast<PetscErrorCode>(code), &text, nullptr);
  throw std::runtime_error(fmt::format("PETSc failed: {}", text != nullptr ? text : "no reason"));
}

std::string petsc_version() {
  return fmt::format("{}.{}.{}", PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR);
}

}  // namespace rarefy
