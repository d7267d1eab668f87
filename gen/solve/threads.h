/* How many threads the BLAS library may use. */
#ifndef GEN_SOLVE_THREADS_H
#define GEN_SOLVE_THREADS_H

#include "polargen/matrix.h"

/* Gives OpenBLAS as many as pay for a matrix of this size, unless the user has chosen a number.
 * Does nothing with another library. */
void choose_blas_threads(const pg_matrix *a);

#endif
