/* CBLAS and LAPACKE, in the precision of pg_real, on matrices stored by columns. */
#ifndef PG_BLAS_H
#define PG_BLAS_H

#ifdef POLARGEN_USE_BLAS
#include <cblas.h>
#endif
#define LAPACK_COMPLEX_CUSTOM /* keeps out complex.h, whose macro I would reach users */
#define lapack_complex_float float
#define lapack_complex_double double
#include <lapacke.h>

#ifdef PG_FLOAT
#define PG_CBLAS(name, ...) cblas_s##name(CblasColMajor, __VA_ARGS__)
#define PG_COMPLEX_CBLAS(name, ...) cblas_c##name(__VA_ARGS__)
#define PG_COMPLEX_LAPACKE(name, ...) LAPACKE_c##name##_work(LAPACK_COL_MAJOR, __VA_ARGS__)
#define PG_LAPACKE(name, ...) LAPACKE_s##name##_work(LAPACK_COL_MAJOR, __VA_ARGS__)
#else
#define PG_CBLAS(name, ...) cblas_d##name(CblasColMajor, __VA_ARGS__)
#define PG_COMPLEX_CBLAS(name, ...) cblas_z##name(__VA_ARGS__)
#define PG_COMPLEX_LAPACKE(name, ...) LAPACKE_z##name##_work(LAPACK_COL_MAJOR, __VA_ARGS__)
#define PG_LAPACKE(name, ...) LAPACKE_d##name##_work(LAPACK_COL_MAJOR, __VA_ARGS__)
#endif

#endif
