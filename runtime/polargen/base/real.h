/* The scalar type, its arithmetic, and the compiler hints that the runtime uses. */
#ifndef PG_REAL_H
#define PG_REAL_H

#include "polargen/base/traits.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Generated code refuses to compile against any other value. */
#define PG_RUNTIME_VERSION 3

#ifdef PG_FLOAT
typedef float pg_real;
#define PG_EPSILON FLT_EPSILON
#define PG_MATH(name) name##f
#define PG_BY_PRECISION(in_double, in_float) PG_REAL(in_float)
#else
typedef double pg_real;
#define PG_EPSILON DBL_EPSILON
#define PG_MATH(name) name
#define PG_BY_PRECISION(in_double, in_float) PG_REAL(in_double)
#endif

#define PG_REAL(constant) ((pg_real)(constant))
#define PG_INF PG_REAL(INFINITY)
#define PG_NAN PG_REAL(NAN)

/* Relative errors that count as rounding: of a few operations, and of a sum or a search. */
#define PG_FEW_ROUNDINGS (8 * PG_EPSILON)
#define PG_MANY_ROUNDINGS (64 * PG_EPSILON)

#define pg_abs PG_MATH(fabs)
#define pg_sqrt PG_MATH(sqrt)
#define pg_exp PG_MATH(exp)
#define pg_log PG_MATH(log)
#define pg_copysign PG_MATH(copysign)

#ifdef __GNUC__
#define PG_MAY_BE_UNUSED __attribute__((unused))
#else
#define PG_MAY_BE_UNUSED
#endif

/* Inlining across a whole solver would double the time that it takes to compile. */
#if defined(__GNUC__) && !defined(__OPTIMIZE_SIZE__)
#define PG_OUT_OF_LINE __attribute__((noinline))
#else
#define PG_OUT_OF_LINE
#endif

/* A hot loop of the linked runtime is compiled twice, and the loader picks the wider version where
 * the processor has it. Neither fuses a product with a sum. */
#ifdef PG_STANDALONE
#define PG_HOT
#else
#if defined(__GNUC__) && !defined(__clang__) && defined(__x86_64__) && defined(__GLIBC__) &&       \
    !defined(__AVX2__) && !defined(__SANITIZE_THREAD__)
#define PG_HOT __attribute__((target_clones("avx2", "default")))
#else
#define PG_HOT
#endif
#endif

/* A standalone solver holds the runtime in its one source file and exports none of it. */
#ifdef PG_STANDALONE
#define PG_API static PG_MAY_BE_UNUSED PG_OUT_OF_LINE
#else
#define PG_API extern
#endif
#define PG_INLINE static inline PG_MAY_BE_UNUSED

/* With -fopenmp-simd -DPG_OPENMP_SIMD, the loop that follows may reorder its reductions. */
#ifdef PG_OPENMP_SIMD
#define PG_PRAGMA(text) _Pragma(#text)
#ifdef __clang__
#pragma clang diagnostic ignored "-Wpass-failed" /* a loop may stay scalar */
#endif
#else
#define PG_PRAGMA(text)
#endif
#define PG_SIMD PG_PRAGMA(omp simd)
#define PG_SIMD_SUM(...) PG_PRAGMA(omp simd reduction(+ : __VA_ARGS__))
#define PG_SIMD_MAX(...) PG_PRAGMA(omp simd reduction(max : __VA_ARGS__))

/* Each is one instruction, and passes on a NaN in its second argument. */
PG_INLINE pg_real pg_min(pg_real a, pg_real b) {
  return a < b ? a : b;
}

PG_INLINE pg_real pg_max(pg_real a, pg_real b) {
  return a > b ? a : b;
}

PG_INLINE pg_real pg_clamp(pg_real x, pg_real lo, pg_real hi) {
  return pg_min(hi, pg_max(lo, x));
}

PG_INLINE bool pg_is_finite(pg_real x) {
  return pg_abs(x) < PG_INF;
}

PG_INLINE size_t pg_fewer(size_t a, size_t b) {
  return a < b ? a : b;
}

PG_INLINE size_t pg_more(size_t a, size_t b) {
  return a > b ? a : b;
}

#endif
