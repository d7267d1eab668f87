#define _GNU_SOURCE
#include "solve/threads.h"

#include "base/memory.h"
#include "polargen/linear/hessian.h"
#include "read/token.h"
#include "solve/blas_memory.h"
#include "solve/team.h"

#include <dlfcn.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

/* A smaller matrix stays in one processor's cache, and gains nothing from a second. An entry of a
 * sparse one counts twice. */
enum { ENTRIES_PER_THREAD = 1 << 20 };

#ifdef __GLIBC__
/* As it is loaded, OpenBLAS starts a thread for each processor that it may run on, and each spins
 * for a tenth of a second. Setting OPENBLAS_NUM_THREADS from here would come too late, so the
 * program keeps to one processor from before the libraries start until just after. */
static cpu_set_t allowed;

static void hide_processors(void) {
  int current = sched_getcpu();
  if (current < 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0)
    return;
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(current, &one);
  (void)sched_setaffinity(0, sizeof one, &one);
}

/* Built with OpenMP, it also takes its first buffer as it is loaded. */
static void before_libraries(void) {
  hide_processors();
  start_guarding_blas_memory();
}

__attribute__((section(".preinit_array"), used)) static void (*first_call)(void) = before_libraries;

__attribute__((constructor)) static void after_libraries(void) {
  stop_guarding_blas_memory();
  if (CPU_COUNT(&allowed) > 0)
    (void)sched_setaffinity(0, sizeof allowed, &allowed);
}
#endif

static size_t processor_count(void) {
#ifdef __GLIBC__
  if (CPU_COUNT(&allowed) > 0)
    return (size_t)CPU_COUNT(&allowed);
#endif
  long online = sysconf(_SC_NPROCESSORS_ONLN);
  return online > 0 ? (size_t)online : 1;
}

static size_t threads_wanted(const pg_matrix *a) {
  static const char *const variables[] = {"OPENBLAS_NUM_THREADS", "GOTO_NUM_THREADS",
                                          "OMP_NUM_THREADS"};
  for (size_t k = 0; k < COUNT_OF(variables); k++) {
    const char *value = getenv(variables[k]);
    size_t count;
    if (value && parse_count(span_of(value), &count) && count > 0)
      return count;
  }
  size_t entries = a->starts ? 2 * (size_t)a->starts[a->cols] : a->rows * a->cols;
  return pg_more(entries / ENTRIES_PER_THREAD, 1);
}

pg_team *team_for(const pg_matrix *a) {
  size_t size = a->starts ? pg_fewer(threads_wanted(a), processor_count()) : 1;
  return start_team(size, pg_more(a->rows, a->cols) + PG_STATE_EXTRAS);
}

void start_blas(const pg_matrix *a) {
  void *symbol = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
  if (!symbol)
    return;
  void (*set_threads)(int);
  memcpy(&set_threads, &symbol, sizeof set_threads);
  size_t count = threads_with_room(pg_fewer(threads_wanted(a), processor_count()));
  start_guarding_blas_memory();
  set_threads((int)pg_more(count, 1));
  claim_blas_memory(count);
  stop_guarding_blas_memory();
}
