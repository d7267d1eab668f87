/* How many threads the BLAS library and the runtime may use. */
#ifndef GEN_SOLVE_THREADS_H
#define GEN_SOLVE_THREADS_H

#include "polargen/linear/matrix.h"

/* Gives OpenBLAS as many as pay for a matrix of this size, unless the user has chosen a number, and
 * no more than there is memory for. Ends the program if there is not enough for one. Does nothing
 * with another library. */
void start_blas(const pg_matrix *a);

/* As many for a sparse matrix's products, or NULL. stop_team ends them. */
pg_team *team_for(const pg_matrix *a);

#endif
