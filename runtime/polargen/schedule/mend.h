/* Small changes that turn a method's y into one that the certificate can accept. */
#ifndef PG_MEND_H
#define PG_MEND_H

#include "polargen/certificate/measure.h"

/* Every `work` has the size that pg_work_entries gives. */

/* Moves y to where c(y) and the conjugates can be finite. */
PG_API void pg_clip_multipliers(const pg_problem *p, const pg_point *point, pg_real *work);

/* Does that, pins the outliers, and cancels what y has along the intercept's column. */
PG_API void pg_admit_dual(const pg_problem *p, const pg_point *point, pg_real *work);

/* Whether any other part of K' y may have to vanish. */
PG_API bool pg_has_equations(const pg_problem *p);

/* A block of K that is a multiple of the identity, and whose y may be anything; or NULL. It makes a
 * repair exact, and as cheap as a product. */
PG_API const pg_block *pg_absorbing_block(const pg_problem *p);

/* Moves an admitted y so that those parts vanish, and writes s = K' y. */
PG_API void pg_repair_dual(const pg_problem *p, const pg_point *point, pg_real *work,
                           pg_arena scratch);
PG_API size_t pg_repair_needs(size_t m, size_t n);

#endif
