#include "solve/blas_memory.h"

#include "base/memory.h"
#include "polargen/linear/dense.h"

#include <cblas.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <unistd.h>

enum {
  /* A buffer has 128 MB on x86-64, and the library does not tell. This allows for twice that, and
   * for a thread's stack and heap. */
  BYTES_PER_THREAD = 336 << 20,
  /* OpenBLAS shares a sum of vectors among all its threads from 10,000 entries on. */
  SHARED_LENGTH = 1 << 15,
  /* Of processor time, which a busy machine does not stretch. The guarded calls take about 1 ms. */
  PATIENCE_MICROSECONDS = 500000,
};

static bool is_guarding;

size_t threads_with_room(size_t wanted) {
  if (wanted == 0)
    return 0;
  void *room =
      mmap(NULL, BYTES_PER_THREAD, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (room == MAP_FAILED)
    return 0;
  size_t others = threads_with_room(wanted - 1);
  (void)munmap(room, BYTES_PER_THREAD);
  return 1 + others;
}

/* The library's threads take a buffer as they start, perhaps one that ours has just put back. */
static void await_threads(void) {
  double *vectors = allocate(SHARED_LENGTH, 2 * sizeof *vectors);
  cblas_daxpy(SHARED_LENGTH, 1, vectors, 1, vectors + SHARED_LENGTH, 1);
  free(vectors);
}

void claim_blas_memory(size_t threads) {
  if (threads > 1)
    await_threads();
  double entry = 1, x = 1;
  pg_triangular_solve((pg_dense){1, 1, 1, &entry}, false, &x);
}

static void give_up(int number) {
  static const char message[] = "polargen: out of memory: OpenBLAS cannot get its buffer, of about "
                                "128 MB. Raise the limit that ulimit -v or ulimit -d shows.\n";
  (void)number;
  ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
  (void)written;
  _exit(2);
}

static void set_timer(int microseconds) {
  (void)setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_usec = microseconds}, NULL);
}

void start_guarding_blas_memory(void) {
  is_guarding = threads_with_room(1) == 0;
  if (!is_guarding)
    return;
  sigset_t timer;
  (void)sigemptyset(&timer);
  (void)sigaddset(&timer, SIGPROF);
  (void)signal(SIGPROF, give_up);
  (void)sigprocmask(SIG_UNBLOCK, &timer, NULL);
  set_timer(PATIENCE_MICROSECONDS);
}

void stop_guarding_blas_memory(void) {
  if (is_guarding)
    set_timer(0);
  is_guarding = false;
}
