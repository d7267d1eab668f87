/* What a spec and its caller give the solver. */
#ifndef PG_MODEL_H
#define PG_MODEL_H

#include "polargen/linear/minimum_degree.h"
#include "polargen/problem/statement.h"

/* The most that a statement may hold. A standalone solver sets each to what its own has. */
#ifndef PG_MOST_TERMS
#define PG_MOST_TERMS 10     /* the misfit, the objective, the intercept, x, and each `within` */
#define PG_MOST_FUNCTIONS 24 /* atoms and rules */
#define PG_MOST_MAPS 24
#endif

/* The parts of the runtime that a solver may use, and has room for. */
enum {
  PG_ON_DUAL = 1 << 0, /* Chambolle-Pock */
  PG_ON_PRIMAL = 1 << 1,
  PG_NEWTON = 1 << 2,
  PG_INTERIOR = 1 << 3,
  PG_WORKING_SET = 1 << 4,
  PG_FITS = 1 << 5,
  PG_REPAIRS = 1 << 6,
  PG_SPARSE_FACTOR = 1 << 7,
  PG_SWEEPS = 1 << 8,     /* coordinate steps on x */
  PG_ROW_SWEEPS = 1 << 9, /* and on y */
  PG_GRADIENT_STEPS = 1 << 10,
  PG_FOLDS = 1 << 11 /* of the rows, for the interior method */
};

typedef struct pg_stages pg_stages;

/* What a spec fixes. */
typedef struct pg_model {
  void (*state)(pg_statement *s, const void *params);
  size_t function_count, map_count;       /* that it makes */
  void (*plan)(pg_stages *st, bool warm); /* what `auto` runs */
  unsigned parts, lent_to_range;          /* the second, only to find the range of sigma */
  unsigned layouts; /* a bit for each that A may have, beside the identity; 0 for any */
  /* Optional. Checks the params, and the sizes against what the spec needs. */
  bool (*check)(const void *params, size_t rows, size_t cols, pg_error *error);
  bool intercept;
#if PG_HAS_WIDTH
  bool is_complex;
#endif
  size_t params_size; /* the solver keeps a copy of this many bytes */
#if PG_HAS_SPARSE_FACTOR
  pg_minimum_degree *order_by_degree; /* optional */
#endif
} pg_model;

/* The three ways to pick a point of the trade-off between f and the misfit. */
typedef enum pg_form {
  PG_BY_SIGMA,          /* minimize f subject to misfit <= number */
  PG_BY_PENALTY_WEIGHT, /* minimize misfit + number f */
  PG_BY_BUDGET          /* minimize the misfit subject to f <= number */
} pg_form;

typedef struct pg_data {
  pg_matrix A;
  const pg_real *b;
  pg_form form;
  pg_real number;
  const void *params;
  size_t working_set_limit; /* numbers; 0 for the default */
#if PG_HAS_WIDTH
  size_t responses; /* 0 stands for 1 */
#endif
} pg_data;

#endif
