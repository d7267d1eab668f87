/* Finds three spikes from 32 sensors, one of which is stuck, with no heap and no doubles. */
#include "board.h"
#include "spikes.h"

#include <math.h>

static float A[SPIKES_COLS][SPIKES_ROWS], b[SPIKES_ROWS], x[SPIKES_COLS];
static unsigned char work[SPIKES_WORK_SIZE];

static void read_sensors(void) {
  uint32_t state = 7;
  for (int j = 0; j < SPIKES_COLS; j++)
    for (int i = 0; i < SPIKES_ROWS; i++) {
      state = state * 1664525 + 1013904223;
      A[j][i] = state >> 31 ? 1.0F : -1.0F;
    }
  for (int i = 0; i < SPIKES_ROWS; i++)
    b[i] = 1.5F * A[9][i] - 2.0F * A[30][i] + 0.8F * A[51][i];
  b[12] += 20;
}

/* Instructions: in all, and in the longest stretch between two checks. */
static long spent, longest;

static bool count_stretch(void *context, const spikes_progress *now) {
  long lap = board_lap();
  (void)context, (void)now;
  spent += lap;
  longest = lap > longest ? lap : longest;
  return true;
}

static void print_number(const char *label, long value) {
  board_print(label);
  board_print_integer(value);
}

static void report(const spikes_result *result) {
  size_t stack = board_stack_used();
  board_print(spikes_status_name(result->status));
  for (int j = 0; j < SPIKES_COLS; j++)
    if (fabsf(x[j]) > 0.1F) {
      print_number("\nchannel ", j);
      print_number(", in thousandths: ", lroundf(1000 * x[j]));
    }
  print_number("\niterations: ", result->iterations);
  print_number("\ninstructions: ", spent);
  print_number("\nmost instructions between checks: ", longest);
  print_number("\nbytes of workspace: ", (long)sizeof work);
  print_number("\nbytes of stack: ", (long)stack);
  board_print("\n");
}

int main(void) {
  read_sensors();
  spikes_data data = spikes_default_data();
  data.A = spikes_dense(SPIKES_ROWS, SPIKES_COLS, &A[0][0], SPIKES_COL_MAJOR);
  data.b = b;
  data.sigma = 20 * data.params.delta; /* what the stuck sensor costs */

  spikes_settings settings = spikes_default_settings();
  settings.progress = count_stretch;

  spikes_solver *solver = spikes_init(&data, work, sizeof work, NULL);
  board_lap();
  spikes_result result = spikes_solve(solver, &settings, x);
  count_stretch(NULL, NULL);
  report(&result);
  return result.status != SPIKES_OPTIMAL;
}
