/* A sum over blocks r of sup {<u, B r + offset> - |L u|^2 / 2 : W u <= w}, by small exact QPs. */
#ifndef PG_PLQ_H
#define PG_PLQ_H

#include "polargen/convex/function.h"

/* Matrices are stored by rows. */
typedef struct pg_plq_terms {
  pg_real *W, *w;  /* faces x order, and faces; w >= 0 */
  pg_real *L;      /* order x order; it may be singular */
  pg_real *B;      /* order x block, of full column rank */
  pg_real *offset; /* order */
} pg_plq_terms;

/* Sets every kernel; generated code may then replace those that it has in closed form.
 * h->size is a multiple of `block`. The kernel `prepare` that generated code installs writes the
 * terms, which `pg_plq_blank` hands out zeroed, and then calls `pg_plq_prepare`. */
PG_API void pg_plq(pg_function *h, size_t block, size_t order, size_t faces);
PG_API pg_plq_terms pg_plq_blank(pg_function *h);
PG_API bool pg_plq_prepare(pg_function *h, pg_error *error);

#endif
