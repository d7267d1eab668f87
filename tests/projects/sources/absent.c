/* The solver of examples/cortex_m4 has one method and one layout, and names what it lacks. */
#include "spikes.h"

#include <string.h>

static float A[SPIKES_COLS * SPIKES_ROWS] = {1}, b[SPIKES_ROWS] = {1}, x[SPIKES_COLS];
static unsigned char work[SPIKES_WORK_SIZE];

static bool says(spikes_error error, const char *subject, const char *word) {
  return error.subject && strcmp(error.subject, subject) == 0 && strstr(error.message, word);
}

int main(void) {
  static const int64_t starts[SPIKES_COLS + 1] = {0};
  spikes_data data = spikes_default_data();
  spikes_error error;
  data.b = b;
  data.A = spikes_sparse(SPIKES_ROWS, SPIKES_COLS, starts, NULL, NULL, SPIKES_CSC);
  if (spikes_init(&data, work, sizeof work, &error) || !says(error, "A", "layout"))
    return 1;
  data.A = spikes_dense(SPIKES_ROWS, SPIKES_COLS, A, SPIKES_COL_MAJOR);
  data.sigma = 0.01F;
  spikes_solver *solver = spikes_init(&data, work, sizeof work, NULL);
  spikes_settings settings = spikes_default_settings();
  settings.method = SPIKES_CP_PRIMAL;
  spikes_result refused = spikes_solve(solver, &settings, x);
  if (refused.status != SPIKES_INVALID_DATA || !says(refused.error, "method", "cp-primal"))
    return 2;
  spikes_sigma_range range = spikes_find_sigma_range(solver, NULL);
  if (range.status != SPIKES_INVALID_DATA || !says(range.error, "methods", "newton or interior"))
    return 3;
  settings.method = SPIKES_CP;
  return spikes_solve(solver, &settings, x).status == SPIKES_OPTIMAL ? 0 : 4;
}
