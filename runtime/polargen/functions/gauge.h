/* Kernels that several gauges share. */
#ifndef PG_GAUGE_H
#define PG_GAUGE_H

#include "polargen/convex/function.h"

/* `minimizer`, for a gauge that vanishes only at zero. */
PG_API pg_real pg_minimizer_at_zero(const pg_function *h, const pg_prox *at);

/* `minimizer` and `clip_dual`, for a gauge that is flat only in the entries whose weight is 0. The
 * second needs weights. */
PG_API pg_real pg_free_unweighted(const pg_function *h, const pg_prox *at);
PG_API void pg_clip_unweighted(const pg_function *h, pg_real *s);

#if PG_HAS_CURVED_SETS
/* `tie`, for a gauge that couples all its entries. */
PG_API void pg_tie_all(const pg_function *h, pg_real *values);
#endif

/* `prepare`, for weights that must be set, finite and not negative. */
PG_API bool pg_check_weights(pg_function *h, pg_error *error);

/* The theta >= 0 at which the sum of mass_i max(knot_i - theta, 0) falls to `total`, in expected
 * linear time. Knots of mass 0 take no part. `hint` is a guess, and both arrays are destroyed. */
PG_API pg_real pg_find_threshold(size_t n, pg_real *knot, pg_real *mass, pg_real total,
                                 pg_real hint);

/* Theta times the metric, for a prox whose metric is uniform. */
PG_INLINE pg_real pg_uniform_step(const pg_prox *at) {
  return at->metric ? at->theta * at->metric[0] : at->theta;
}

#endif
