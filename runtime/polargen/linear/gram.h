/* K' W K for a diagonal W, kept from one working set and one solve to the next. */
#ifndef PG_GRAM_H
#define PG_GRAM_H

#include "polargen/base/arena.h"
#include "polargen/linear/operator.h"
#include "polargen/linear/watch.h"

typedef struct pg_gram {
  size_t room, held; /* columns */
  pg_real *at;       /* both triangles, with a stride of `room` */
  pg_real *weights, *panel;
  int *columns;      /* of the whole K */
  bool is_corrected; /* it is no longer that of `weights` */
} pg_gram;

PG_API pg_gram pg_take_gram(pg_arena *arena, size_t rows, size_t room);

/* Makes it that of K, and of weights that differ from these by at most the share `slack`. Only
 * columns that it does not already start with are formed. False if time ran out. */
PG_API bool pg_update_gram(pg_gram *gram, const pg_operator *k, const pg_real *weights,
                           pg_real slack, const pg_watch *watch);

/* The BFGS update for a step whose image it foresaw as `foreseen`, and which was `seen`. */
PG_API void pg_correct_gram(pg_gram *gram, const pg_real *step, const pg_real *foreseen,
                            const pg_real *seen);

#endif
