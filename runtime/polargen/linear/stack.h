/* Rows in blocks, each of which is a chain of maps of the fit or of x. */
#ifndef PG_STACK_H
#define PG_STACK_H

#include "polargen/linear/watch.h"

typedef struct pg_map pg_map;

/* The rows of a map that needs no data. Each has `length` entries, some of which may be zero. */
typedef struct pg_stencil {
  size_t length;
  /* Writes entry k of row i, and returns its column. */
  size_t (*entry)(const pg_map *map, size_t i, size_t k, pg_real *value);
  bool is_of_picture; /* whose sides are the map's shape */
} pg_stencil;

struct pg_map {
  pg_matrix matrix;
  pg_watched source;  /* has no name unless the map is the caller's */
  size_t shape[2];    /* which the products of any other read */
  pg_stencil stencil; /* optional */
};

/* scale maps(signs fit), or scale maps(x). */
typedef struct pg_block {
  size_t at, rows;
  bool of_fit;
  const pg_real *signs; /* NULL for ones, as it is if there are maps */
  const pg_map *maps;
  size_t map_count;
  pg_real scale;         /* a power of 2, or its negative */
  struct pg_function *h; /* that takes these rows, and is no rule */
} pg_block;

typedef struct pg_stack {
  pg_block *blocks;
  size_t count;
  pg_real *spare[2]; /* as long as any vector along a chain */
} pg_stack;

#if PG_HAS_STACK
/* `in` after the block's maps from `from` on. That is `in` itself, or one of the spares. */
PG_API const pg_real *pg_through_maps(const pg_stack *stack, const pg_block *block, size_t from,
                                      const pg_real *in);

/* The same, back through the transposes of all of them. */
PG_API const pg_real *pg_back_through_maps(const pg_stack *stack, const pg_block *block,
                                           const pg_real *in);

PG_API void pg_stack_times(const pg_stack *stack, const pg_real *fit, const pg_real *x, pg_real *v);

/* `count` rows of that product, from row `from`. */
PG_API void pg_copy_stack_rows(const pg_stack *stack, const pg_real *fit, const pg_real *x,
                               size_t from, size_t count, pg_real *to);

/* The transposed product of the blocks of the fit, or of those of x, which has `size` entries. */
PG_API void pg_gather_stack(const pg_stack *stack, bool of_fit, const pg_real *y, size_t size,
                            pg_real *sum);

/* The time of a product, as pg_matrix_cost counts it. */
PG_API pg_real pg_stack_cost(const pg_stack *stack);
#endif

#endif
