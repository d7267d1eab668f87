/* What a spec and its caller give the solver. */
#ifndef PG_MODEL_H
#define PG_MODEL_H

#include "polargen/convex/function.h"
#include "polargen/linear/matrix.h"

/* What g is applied to, where v = A x + intercept + offset. */
typedef enum pg_argument {
  PG_OF_RESIDUAL, /* b - v */
  PG_OF_FIT,      /* v, with b a parameter of g */
  PG_OF_MARGIN    /* 1 - b_i v_i, for labels b_i of -1 and 1 */
} pg_argument;

/* What a spec fixes. */
typedef struct pg_model {
  /* Each constructs the function, and returns the positive constant that multiplies it. */
  pg_real (*objective)(pg_function *f);
  pg_real (*constraint)(pg_function *g);
  /* Optional. Checks the params, and the sizes against what the spec needs. */
  bool (*check)(const void *params, size_t rows, size_t cols, pg_error *error);
  /* Optional. The vector that is added to the fit, and what the spec calls it. */
  const pg_real *(*offset)(const void *params);
  const char *offset_name;
  pg_argument argument;
  bool intercept;
  size_t params_size; /* the solver keeps a copy of this many bytes */
} pg_model;

typedef struct pg_data {
  pg_matrix A;
  const pg_real *b;
  pg_real sigma;
  const void *params;
  size_t working_set_limit; /* numbers; 0 for the default */
} pg_data;

#endif
