#include "polargen/base/arena.h"

size_t pg_size_sum(size_t a, size_t b) {
  return a > SIZE_MAX - b ? SIZE_MAX : a + b;
}

size_t pg_size_product(size_t a, size_t b) {
  return b > 0 && a > SIZE_MAX / b ? SIZE_MAX : a * b;
}

pg_real *pg_take(pg_arena *arena, size_t count) {
  pg_real *start = arena->reals ? arena->reals + arena->real_count : NULL;
  arena->real_count = pg_size_sum(arena->real_count, count);
  return start;
}

int *pg_take_ints(pg_arena *arena, size_t count) {
  int *start = arena->ints ? arena->ints + arena->int_count : NULL;
  arena->int_count = pg_size_sum(arena->int_count, count);
  return start;
}
