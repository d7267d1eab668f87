/* The sum of the singular values of a matrix stored by columns. Needs LAPACKE. */
#ifndef PG_NUCLEAR_H
#define PG_NUCLEAR_H

#include "polargen/convex/function.h"
#include "polargen/convex/shape.h"

PG_API void pg_nuclear(pg_function *h, size_t rows, size_t cols);

#endif
