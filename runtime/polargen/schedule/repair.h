/* Makes an admitted y meet the equations of the columns along which x is free. */
#ifndef PG_REPAIR_H
#define PG_REPAIR_H

#include "polargen/base/traits.h"

#if PG_HAS_REPAIRS

#include "polargen/schedule/mend.h"

/* Whether there are such equations, beside the intercept's, and y is worth their cost. */
PG_API bool pg_wants_repair(const pg_problem *p, bool is_close);

/* Also writes s = K' y. The scratch space has 2 m + n entries. */
PG_API void pg_repair_dual(const pg_problem *p, const pg_point *point, pg_real *work,
                           pg_arena scratch);

#endif
#endif
