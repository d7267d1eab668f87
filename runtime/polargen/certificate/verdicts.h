/* How far a measured pair is from optimal, and whether y proves that nothing is feasible. */
#ifndef PG_VERDICTS_H
#define PG_VERDICTS_H

#include "polargen/certificate/measure.h"

/* The least tol to which the point meets every constraint, and lies in every domain. */
PG_API pg_real pg_infeasibility(const pg_problem *p, const pg_primal *primal);

/* To rounding, as a point must if y is not to account for what it gains by a miss. */
PG_API bool pg_is_feasible(const pg_problem *p, const pg_primal *primal);

/* What the point gains by its misses, by the multipliers. */
PG_API pg_real pg_gain_by_misses(const pg_problem *p, const pg_primal *primal, const pg_dual *dual);

/* What the rounding of the levels is worth. */
PG_API pg_real pg_rounding_of_levels(const pg_problem *p, const pg_dual *dual);

/* The bound, less what rounding may have added to it. */
PG_API pg_real pg_sure_bound(const pg_problem *p, const pg_primal *primal, const pg_dual *dual);

/* The relative error in the objective that the pair leaves open, and the least tol at which the
 * pair is optimal. Both are infinite rather than NaN. */
PG_API pg_real pg_objective_error(const pg_problem *p, const pg_primal *primal,
                                  const pg_dual *dual);
PG_API pg_real pg_total_error(const pg_problem *p, const pg_primal *primal, const pg_dual *dual);

/* Whether the point's y, as measured, shows that no x meets the constraints. */
PG_API bool pg_proves_infeasible(const pg_problem *p, const pg_point *point, const pg_dual *dual,
                                 pg_real *work);

#endif
