#define _GNU_SOURCE
#include "solve/threads.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

enum { ENTRIES_PER_THREAD = 1 << 20 };

void choose_blas_threads(const pg_matrix *a) {
  void *symbol = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
  if (!symbol || getenv("OPENBLAS_NUM_THREADS") || getenv("OMP_NUM_THREADS"))
    return;
  void (*set_threads)(int);
  memcpy(&set_threads, &symbol, sizeof set_threads);
  size_t entries = a->starts ? (size_t)a->starts[a->cols] : a->rows * a->cols;
  if (entries < 2 * (size_t)ENTRIES_PER_THREAD)
    set_threads(1);
}
