/* One look at the caller's arrays: are they well formed, and how large are A's columns? */
#ifndef PG_SURVEY_H
#define PG_SURVEY_H

#include "polargen/linear/matrix.h"

/* Checks that the array is set, and that its first `count` entries are finite. */
PG_API bool pg_check_array(const pg_real *array, const char *name, size_t count, pg_error *error);

/* Checks the sizes, the pointers and the indices. */
PG_API bool pg_check_matrix(const pg_matrix *matrix, pg_error *error);

/* Writes each column's mean, unless `means` is NULL, and its sum of squares about that mean, or
 * about zero. These are estimates for a large operator. Refuses an entry that is not finite.
 * `work` has rows + cols entries. */
PG_API bool pg_survey_columns(const pg_matrix *a, pg_real *means, pg_real *squares, pg_real *work,
                              pg_error *error);

#endif
