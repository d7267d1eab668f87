/* The gauges whose kernels are in the runtime. Adding one is a row in gauge.c, and the files
 * runtime/polargen/functions/NAME.[ch] with a constructor pg_NAME. */
#ifndef GEN_FUNCTION_GAUGE_H
#define GEN_FUNCTION_GAUGE_H

#include "expr/notation.h"
#include "polargen/convex/function.h"

typedef enum gauge_data {
  NO_DATA,
  OPTIONAL_WEIGHTS,
  RANKED_WEIGHTS, /* which must not increase */
  LABELS
} gauge_data;

/* Patterns, as expr/notation.h has them, with these slots:
 *
 *     x  the argument             i     the index of its entries, or of its groups
 *     w  the weights or labels    k, l  indices of ranks
 *     t  a bound on the polar     r, c  the rows and columns of the matrix
 *     v  the weights of groups */
#define GAUGE_SLOTS "xwtiklrcv"

typedef struct gauge_formula {
  const char *tex;
  strength strength;
} gauge_formula;

typedef struct gauge_formulas {
  gauge_formula value, polar;
  const char *polar_bound; /* polar(x) <= t, in conic form */
  const char *cone;        /* what kind of constraint that is */
  const char *cvxpy;       /* the same, as items of a list of constraints */
  const char *alignment;   /* in prose: what it says of the solution that it is aligned with #x */
  const char *gloss;       /* in prose: what their notation means; or NULL */
} gauge_formulas;

typedef struct gauge_kind {
  const char *name, *arguments, *summary;
  size_t size_count; /* its arguments are this many sizes of a matrix; one, if that is square */
  size_t block;      /* or its constructor takes this length of consecutive blocks; or 0 */
  gauge_data data;
  bool ignores_signs, needs_lapack;
  bool is_euclidean; /* so the two parts of a complex entry count as any two entries do */
  bool of_responses; /* it takes a matrix with a column for each, whose count is the slot r */
  const char *module, *constructor; /* of the runtime, where they are not its name */
  union {                           /* the runtime's constructor, by the count of sizes */
    void (*vector)(pg_function *h);
    void (*blocks)(pg_function *h, size_t length);
    void (*square)(pg_function *h, size_t order);
    void (*matrix)(pg_function *h, size_t rows, size_t cols);
  } construct;
  gauge_formulas plain, weighted; /* the second, for optional weights that are given */
} gauge_kind;

extern const gauge_kind gauge_kinds[];
extern const size_t gauge_kind_count;

/* The row of the registry with this name, which must have one. */
const gauge_kind *gauge_kind_named(const char *name);

/* What total variation takes of a gradient. It has no word of its own. */
extern const gauge_kind pixel_norm;

/* What `nuclear` becomes in a problem that is complex, multivariate or both. */
extern const gauge_kind complex_nuclear, nuclear_of_responses, complex_nuclear_of_responses;

typedef struct gauge {
  const gauge_kind *kind;
  const char *vector;        /* the name of run-time data, or NULL */
  expr_list table;           /* or the data itself */
  expr shape[2];             /* whole numbers, or expressions of params */
  bool has_free_shape;       /* the data gives it, and those two only name its sides */
  const char *group_weights; /* the vector with the weight of each entry's group, or NULL */
} gauge;

const gauge *gauge_of_free_shape(const gauge_kind *kind);

bool gauge_has_data(const gauge *g);
const gauge_formulas *formulas_of(const gauge *g);

/* Whether a size of its matrix is known only at run time. */
bool has_param_shape(const gauge *g);

/* The length that the argument must have, or 0 if the spec does not fix it. */
size_t gauge_length(const gauge *g);

#endif
