/* Eigenvalues of a small symmetric matrix, without LAPACK. */
#ifndef PG_JACOBI_H
#define PG_JACOBI_H

#include "polargen/base/real.h"

/* Rotates A, whose entries are at most about 1, until it is diagonal. The rows of `vectors` are
 * then the eigenvectors. */
PG_API void pg_diagonalize(size_t n, pg_real *a, pg_real *vectors);

#endif
