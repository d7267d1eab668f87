/* Hands out the caller's workspace. One with no memory only counts, which is how sizes are found.
 * Passed by value, it serves as a stack: what a function takes is free again when it returns. */
#ifndef PG_ARENA_H
#define PG_ARENA_H

#include "polargen/base/real.h"

typedef struct pg_arena {
  pg_real *reals;
  int *ints;
  size_t real_count, int_count; /* taken so far; SIZE_MAX after an overflow */
} pg_arena;

/* Both stop at SIZE_MAX. */
PG_API size_t pg_size_sum(size_t a, size_t b);
PG_API size_t pg_size_product(size_t a, size_t b);

PG_API pg_real *pg_take(pg_arena *arena, size_t count);
PG_API int *pg_take_ints(pg_arena *arena, size_t count);

#endif
