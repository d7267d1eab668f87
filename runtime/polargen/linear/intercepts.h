/* The intercept of a widened A: a column of K for each number in a row, and the centring. */
#ifndef PG_INTERCEPTS_H
#define PG_INTERCEPTS_H

#include "polargen/base/traits.h"

#if PG_HAS_WIDTH
#if PG_HAS_INTERCEPT

#include "polargen/linear/operator.h"

/* The mean of number c over the rows of A x, for an x that leads with an intercept. */
PG_API pg_real pg_mean_of_fit(const pg_operator *k, const pg_real *x, size_t c);

/* Adds the intercept to A x, and centres that; and the transpose of that, for an s that has A' y
 * after the intercept. */
PG_API void pg_add_intercepts(const pg_operator *k, const pg_real *x, pg_real *fit);
PG_API void pg_add_intercepts_transposed(const pg_operator *k, const pg_real *y, pg_real *s);

/* Adds them for x = e_j, to `count` numbers of the fit from `from` on. */
PG_API void pg_add_intercepts_of_column(const pg_operator *k, size_t j, size_t from, size_t count,
                                        pg_real *to);

#endif
#endif
#endif
