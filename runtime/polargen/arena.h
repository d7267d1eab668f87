/* Hands out the caller's workspace. One with no memory only counts, which is how sizes are found.
 * Passed by value, it serves as a stack: what a function takes is free again when it returns. */
#ifndef PG_ARENA_H
#define PG_ARENA_H

#include "polargen/real.h"

typedef struct pg_arena {
  pg_real *reals;
  int *ints;
  size_t real_count, int_count; /* taken so far; SIZE_MAX after an overflow */
} pg_arena;

PG_INLINE size_t pg_size_sum(size_t a, size_t b) {
  return a > SIZE_MAX - b ? SIZE_MAX : a + b;
}

PG_INLINE size_t pg_size_product(size_t a, size_t b) {
  return b > 0 && a > SIZE_MAX / b ? SIZE_MAX : a * b;
}

PG_INLINE pg_real *pg_take(pg_arena *arena, size_t count) {
  pg_real *start = arena->reals ? arena->reals + arena->real_count : NULL;
  arena->real_count = pg_size_sum(arena->real_count, count);
  return start;
}

PG_INLINE int *pg_take_ints(pg_arena *arena, size_t count) {
  int *start = arena->ints ? arena->ints + arena->int_count : NULL;
  arena->int_count = pg_size_sum(arena->int_count, count);
  return start;
}

#endif
