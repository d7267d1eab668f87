#include "polargen/linear/turned.h"

/* The starts have 64 bits, and lie at the first multiple of that after the indices. */
enum { INTS_IN_START = (sizeof(int64_t) + sizeof(int) - 1) / sizeof(int) };

pg_turned pg_take_turned(pg_arena *arena, size_t lines, size_t room) {
  size_t count = 0;
  (void)lines;
  if (PG_HAS_SPARSE)
    count = pg_size_sum(room, pg_size_product(INTS_IN_START, lines + 3));
  return (pg_turned){.room = room, .ints = pg_take_ints(arena, count)};
}

size_t pg_stored_entries(const pg_matrix *a) {
  if (a->layout == PG_CSR || a->layout == PG_CSC)
    return (size_t)(a->starts[a->layout == PG_CSC ? a->cols : a->rows] - a->starts[0]);
  return pg_size_product(a->rows, a->cols);
}

#if PG_HAS_SPARSE
/* A counting sort. Start k + 1 serves as the next free place in line k. */
static void turn_sparse(pg_turned *turned, const pg_matrix *a, pg_real *values) {
  size_t lines = a->layout == PG_CSC ? a->cols : a->rows, length = a->rows + a->cols - lines;
  int32_t *indices = (int32_t *)turned->ints;
  char *after = (char *)(turned->ints + turned->room);
  int64_t *starts = (void *)(after + (0 - (uintptr_t)after) % sizeof(int64_t));
  for (size_t k = 0; k < length + 2; k++)
    starts[k] = 0;
  for (int64_t e = a->starts[0]; e < a->starts[lines]; e++)
    starts[a->indices[e] + 2]++;
  for (size_t k = 2; k < length + 2; k++)
    starts[k] += starts[k - 1];
  for (size_t k = 0; k < lines; k++)
    for (int64_t e = a->starts[k]; e < a->starts[k + 1]; e++) {
      int64_t at = starts[a->indices[e] + 1]++;
      indices[at] = (int32_t)k;
      values[at] = a->values[e];
    }
  turned->a.layout = a->layout == PG_CSC ? PG_CSR : PG_CSC;
  turned->a.starts = starts;
  turned->a.indices = indices;
}
#endif

/* So many lines are read side by side, which fills a cache line of the copy at a time. */
enum { LINES_IN_STRIP = 8 };

static void turn_dense(pg_turned *turned, const pg_matrix *a, pg_real *values) {
  size_t lines = a->layout == PG_COL_MAJOR ? a->cols : a->rows, length = a->rows + a->cols - lines;
  for (size_t first = 0; first < lines; first += LINES_IN_STRIP)
    for (size_t i = 0; i < length; i++)
      for (size_t k = first; k < pg_fewer(first + LINES_IN_STRIP, lines); k++)
        values[k + i * lines] = a->values[i + k * a->stride];
  turned->a.layout = a->layout == PG_COL_MAJOR ? PG_ROW_MAJOR : PG_COL_MAJOR;
  turned->a.stride = lines;
}

void pg_turn(pg_turned *turned, const pg_matrix *a, pg_real *values) {
  turned->a = (pg_matrix){.rows = a->rows, .cols = a->cols, .values = values};
  if (PG_HAS_TEAM)
    turned->a.team = a->team;
  if (PG_HAS_SPARSE && !pg_is_dense(a))
    turn_sparse(turned, a, values);
  else
    turn_dense(turned, a, values);
}
