/* CBLAS and LAPACKE, in the precision of pg_real. */
#ifndef PG_BLAS_H
#define PG_BLAS_H

#ifdef PG_USE_BLAS
#include <cblas.h>
#endif
#define LAPACK_COMPLEX_CUSTOM /* keeps out complex.h, whose macro I would reach users */
#define lapack_complex_float float
#define lapack_complex_double double
#include <lapacke.h>

#ifdef PG_FLOAT
#define PG_CBLAS(name) cblas_s##name
#define PG_LAPACKE(name) LAPACKE_s##name##_work
#else
#define PG_CBLAS(name) cblas_d##name
#define PG_LAPACKE(name) LAPACKE_d##name##_work
#endif

#endif
