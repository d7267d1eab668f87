/* Entries of c that lie far out where g is straight, such as the fill values in a table.
 *
 * Drawing one in to `reach` takes a constant from the misfit, for as long as the fit leaves its
 * residual out there. So the methods solve a problem of ordinary size, with that constant taken
 * from sigma. Its feasible points are feasible for the caller's problem. Its dual points prove the
 * same bounds for both if they are pinned: y_i = xi slope_i in every such row. */
#ifndef PG_OUTLIERS_H
#define PG_OUTLIERS_H

#include "polargen/convex/function.h"

typedef struct pg_outliers {
  size_t count;
  pg_real reach;     /* these rows, and no others, have |c_i| = reach */
  pg_real slopes[2]; /* of g far below and far above, for a weight of 1; infinite if it has none */
  pg_real bulk;      /* the misfit of the other rows at c; infinite if no entry is far out */
} pg_outliers;

#if PG_HAS_OUTLIERS
/* Looks for them in c, which it leaves alone, `stretch` times farther out than usual. Entries under
 * `noise` count as zeros. The count stays 0 for a g that is not a sum of pieces. `work`
 * has g->size entries. */
PG_API pg_outliers pg_find_outliers(const pg_function *g, const pg_real *c, pg_real noise,
                                    pg_real stretch, pg_real *work);

/* g's slope beyond an entry c_i: infinite if that is no outlier. */
PG_INLINE pg_real pg_outlier_slope(const pg_outliers *far, const pg_function *g, const pg_real *c,
                                   size_t i) {
  pg_real slope = pg_abs(c[i]) >= far->reach ? far->slopes[c[i] > 0] : PG_INF;
  return g->weights && pg_is_finite(slope) ? g->weights[i / pg_parts_of(g)] * slope : slope;
}

PG_API void pg_pin(const pg_outliers *far, const pg_function *g, const pg_real *c, pg_real xi,
                   pg_real *y);
PG_API bool pg_is_pinned(const pg_outliers *far, const pg_function *g, const pg_real *c, pg_real xi,
                         const pg_real *y);

/* Whether the fit v has gone so far toward an outlier that the reach may matter. */
PG_API bool pg_is_chasing(const pg_outliers *far, const pg_function *g, const pg_real *c,
                          const pg_real *v);
#endif

#endif
