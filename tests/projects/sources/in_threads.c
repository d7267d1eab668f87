/* Solvers of both precisions, in one source file and on several threads. This is also C++. */
#include "solve_double.h"
#include "solve_float.h"

#include <pthread.h>

enum { THREADS = 4, ROUNDS = 3 };

typedef struct job {
  pthread_t thread;
  uint64_t seed;
  int solved;
} job;

static void *work_through(void *argument) {
  job *own = (job *)argument;
  for (int round = 0; round < ROUNDS; round++, own->seed += THREADS)
    own->solved += solves_in_double(own->seed) && solves_in_float(own->seed);
  return NULL;
}

int main(void) {
  job jobs[THREADS];
  for (int k = 0; k < THREADS; k++) {
    jobs[k].seed = (uint64_t)k;
    jobs[k].solved = 0;
    if (pthread_create(&jobs[k].thread, NULL, work_through, &jobs[k]) != 0)
      return 1;
  }
  int solved = 0;
  for (int k = 0; k < THREADS; k++)
    solved += pthread_join(jobs[k].thread, NULL) == 0 ? jobs[k].solved : 0;
  return solved != THREADS * ROUNDS;
}
