// Preloaded, it makes a rank that waits in MPICH give way to the others. MPICH 4.2 over UCX has no
// setting for that, and each message then costs a time slice.
#include <dlfcn.h>
#include <sched.h>

unsigned ucp_worker_progress(void* worker) {
  static unsigned (*real)(void*);
  if (!real) real = dlsym(dlopen("libucp.so.0", RTLD_LAZY), "ucp_worker_progress");
  const unsigned events = real(worker);
  if (events == 0) sched_yield();
  return events;
}
