/* The nuclear norm of a matrix that may be complex, or far from square. Nothing in it grows as the
 * square of the longer side. */
#ifndef PG_THIN_NUCLEAR_H
#define PG_THIN_NUCLEAR_H

#include "polargen/convex/function.h"
#include "polargen/convex/shape.h"

/* Of a complex matrix, stored by columns. */
PG_API void pg_complex_nuclear(pg_function *h, size_t rows, size_t cols);

/* Of the matrix that has a column for each response, and is stored by rows. */
PG_API void pg_nuclear_of_responses(pg_function *h);
PG_API void pg_complex_nuclear_of_responses(pg_function *h);

#endif
