/* Small changes that turn a method's y into one that the certificate can accept. */
#ifndef PG_MEND_H
#define PG_MEND_H

#include "polargen/certificate/measure.h"

/* Moves y to where c(y) is finite, pins the outliers, and cancels what it has along the intercept's
 * column. Every `work` has 3 max(m, n) entries. */
PG_API void pg_admit_dual(const pg_problem *p, const pg_point *point, pg_real *work);

/* Moves an admitted y so that K' y vanishes where f is flat, and writes s = K' y. */
PG_API void pg_repair_dual(const pg_problem *p, const pg_point *point, pg_real *work,
                           pg_arena scratch);
PG_API size_t pg_repair_needs(size_t m, size_t n);

#endif
