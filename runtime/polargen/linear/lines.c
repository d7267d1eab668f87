#include "polargen/linear/lines.h"

pg_real *pg_draw(pg_pool *pool, size_t count) {
  pool->is_spent = pool->is_spent || count > pool->real_count;
  pool->real_count -= pool->is_spent ? 0 : count;
  return pool->reals + pool->real_count;
}

int *pg_draw_ints(pg_pool *pool, size_t count) {
  pool->is_spent = pool->is_spent || count > pool->int_count;
  pool->int_count -= pool->is_spent ? 0 : count;
  return pool->ints + pool->int_count;
}

int *pg_draw_filled(pg_pool *pool, size_t count, int value) {
  int *drawn = pg_draw_ints(pool, count);
  for (size_t k = 0, end = pool->is_spent ? 0 : count; k < end; k++)
    drawn[k] = value;
  return drawn;
}

void pg_keep_lines(pg_pool *pool, const pg_lines *a) {
  size_t entries = pg_entry_count(a), values = a->values ? entries : 0;
  pool->ints += entries;
  pool->int_count -= entries;
  pool->reals += values;
  pool->real_count -= values;
}

/* Each start begins as the end of its line, and the entries go in backward. */
bool pg_transpose_lines(const pg_lines *a, const int *order, pg_lines *t, pg_pool *pool) {
  size_t entries = pg_entry_count(a);
  *t = (pg_lines){a->width, a->count, pg_draw_filled(pool, (size_t)a->width + 1, 0), NULL, NULL};
  t->indices = pg_draw_ints(pool, entries);
  t->values = a->values ? pg_draw(pool, entries) : NULL;
  if (pool->is_spent)
    return false;
  for (size_t e = 0; e < entries; e++)
    t->starts[a->indices[e]]++;
  for (int k = 0; k < t->count; k++)
    t->starts[k + 1] += t->starts[k];
  for (int k = a->count; k-- > 0;) {
    int line = order ? order[k] : k;
    for (int e = a->starts[line]; e < a->starts[line + 1]; e++) {
      int at = --t->starts[a->indices[e]];
      t->indices[at] = k;
      if (t->values)
        t->values[at] = a->values[e];
    }
  }
  return true;
}
