#include "polargen/linear/gram.h"

#include "polargen/base/vector.h"

/* Enough for a matrix product to reach its speed, and few enough to stay in the cache. */
enum { GRAM_PANEL_ROWS = 256 };

pg_gram pg_take_gram(pg_arena *arena, size_t rows, size_t room) {
  pg_gram gram = {.room = room, .at = pg_take(arena, room * room)};
  gram.weights = pg_take(arena, room > 0 ? rows : 0);
  gram.panel = pg_take(arena, pg_fewer(rows, GRAM_PANEL_ROWS) * (room + 1));
  gram.columns = pg_take_ints(arena, room);
  return gram;
}

static size_t count_good_columns(const pg_gram *gram, const pg_operator *k, const pg_real *weights,
                                 pg_real slack) {
  size_t good = 0;
  pg_real drift = 0;
  while (good < pg_fewer(gram->held, k->cols) &&
         (size_t)gram->columns[good] == pg_index_in_whole(k, good))
    good++;
  if (good == 0 || (gram->is_corrected && (good < k->cols || slack == 0)))
    return 0;
  PG_SIMD_SUM(drift)
  for (size_t i = 0; i < k->rows; i++)
    drift += pg_abs(weights[i] - gram->weights[i]);
  return drift <= slack * pg_sum(k->rows, weights) ? good : 0;
}

/* Adds these rows' share to the lower triangle, from row `held` of it on. */
static void add_panel_to_gram(const pg_gram *gram, const pg_operator *k, size_t from, size_t rows) {
  size_t held = gram->held, fresh = k->cols - held, room = gram->room;
  pg_real *roots = gram->panel + rows * k->cols;
  bool is_plain = true;
  for (size_t i = 0; i < rows; i++) {
    roots[i] = pg_sqrt(gram->weights[from + i]);
    is_plain = is_plain && roots[i] == 1;
  }
  for (size_t j = 0; j < k->cols; j++) {
    pg_copy_column(k, j, from, rows, gram->panel + j * rows);
    pg_multiply(is_plain ? 0 : rows, roots, gram->panel + j * rows, gram->panel + j * rows);
  }
  const pg_dense added = {rows, fresh, rows, gram->panel + held * rows};
  if (held > 0)
    pg_add_cross(added, (pg_dense){rows, held, rows, gram->panel},
                 (pg_dense){fresh, held, room, gram->at + held});
  pg_add_gram(added, false, (pg_dense){fresh, fresh, room, gram->at + held * (room + 1)});
}

bool pg_update_gram(pg_gram *gram, const pg_operator *k, const pg_real *weights, pg_real slack,
                    const pg_watch *watch) {
  size_t held = gram->held = count_good_columns(gram, k, weights, slack), room = gram->room;
  if (held == k->cols)
    return true;
  if (held == 0)
    pg_copy(k->rows, weights, gram->weights);
  gram->is_corrected = false;
  for (size_t j = 0; j < k->cols; j++)
    pg_fill(k->cols - held, 0, gram->at + held + j * room);
  for (size_t from = 0; from < k->rows; from += GRAM_PANEL_ROWS) {
    if (pg_must_stop(watch))
      return false;
    add_panel_to_gram(gram, k, from, pg_fewer(k->rows - from, GRAM_PANEL_ROWS));
  }
  for (size_t i = held; i < k->cols; i++) {
    gram->columns[i] = (int)pg_index_in_whole(k, i);
    for (size_t j = 0; j < i; j++)
      gram->at[j + i * room] = gram->at[i + j * room];
  }
  gram->held = k->cols;
  return true;
}

/* Curvatures that differ by more than this factor show rounding, or a step too long to teach. */
enum { WIDEST_CORRECTION = 4 };

void pg_correct_gram(pg_gram *gram, const pg_real *step, const pg_real *foreseen,
                     const pg_real *seen) {
  size_t n = gram->held;
  pg_real before = pg_dot(n, step, foreseen), after = pg_dot(n, step, seen);
  if (!(after < WIDEST_CORRECTION * before && before < WIDEST_CORRECTION * after))
    return;
  for (size_t j = 0; j < n; j++) {
    pg_real *column = gram->at + j * gram->room;
    pg_add(n, column, seen[j] / after, seen, column);
    pg_add(n, column, -foreseen[j] / before, foreseen, column);
  }
  gram->is_corrected = true;
}
