/* Gives the whole problem its c, and its terms their roles. */
#ifndef PG_POSE_H
#define PG_POSE_H

#include "polargen/problem/setup.h"

/* What is asked of the misfit and of f. The first three are the caller's forms. */
typedef enum pg_question {
  PG_ASK_SIGMA = PG_BY_SIGMA,
  PG_ASK_PENALTY_WEIGHT = PG_BY_PENALTY_WEIGHT,
  PG_ASK_BUDGET = PG_BY_BUDGET,
  PG_ASK_LEAST_F, /* whatever the misfit */
  PG_ASK_RANGE    /* the same, but only fits will be made of it */
} pg_question;

/* After pg_refresh, finds the empty model's intercept, and checks that c can be squared. */
PG_API bool pg_centre(pg_setup *setup, pg_real *work, pg_error *error);

/* Each further call after pg_centre leaves the outliers farther out. For a sigma, they also stay as
 * far out as the fit must follow them to meet it. `number` is in the caller's units. */
PG_API void pg_pose(pg_setup *setup, pg_question question, pg_real number, pg_real *work);

#endif
