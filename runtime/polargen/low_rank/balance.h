/* The singular value decomposition of X, from its factor. */
#ifndef PG_BALANCE_H
#define PG_BALANCE_H

#include "polargen/linear/lifting.h"

typedef struct pg_balancer {
  const pg_lifting *l;
  pg_real *basis, *cores[3], *values, *work;
} pg_balancer;

PG_API void pg_take_balancer(pg_balancer *b, const pg_lifting *l, size_t rank, pg_arena *arena);

/* Leaves X as it is, and makes column k of each half of W a singular vector times the root of the
 * k-th largest singular value. That is the W of least length, at which share |W|^2 is f(X). */
PG_API void pg_balance_factor(const pg_balancer *b, pg_tile w);

/* Whether a balanced W has a singular value under this share of its largest. */
PG_API bool pg_has_faint_column(pg_tile w, pg_real share);

#endif
