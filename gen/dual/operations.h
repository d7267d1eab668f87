/* Operations on vectors and functions, as nodes of the expression graph.
 *
 * Arithmetic on vectors goes entry by entry, and a number stands for a vector of its copies. An
 * expression that holds `entry(v, i)` stands for one value for each i, until `total` or `greatest`
 * binds that index. */
#ifndef GEN_DUAL_OPERATIONS_H
#define GEN_DUAL_OPERATIONS_H

#include "dual/symbols.h"

typedef enum operation_kind {
  /* These are linear in each argument. */
  OP_TIMES,     /* slots m, x */
  OP_ADJOINT,   /* m, x */
  OP_ENTRYWISE, /* a, x */
  OP_INNER,     /* a, x */
  OP_ENTRY,     /* x, i */
  OP_BLOCK,     /* x, i, and the length w */
  OP_TOTAL,     /* x, i */
  OP_REPEATED,  /* x, n */
  /* These are not. */
  OP_GREATEST,       /* x, i */
  OP_SQUARED_LENGTH, /* x */
  OP_MODULUS,        /* x, of a complex entry or of each in a vector */
  OP_GAUGE,          /* GAUGE_SLOTS */
  OP_POLAR,          /* GAUGE_SLOTS */
  OP_CALL,           /* f, x, and perhaps y */
  OP_ABBREVIATION,   /* x, and the n that is shown for it */
  OP_BOX,            /* y, the ends a and b, and the n that is shown for it */
  OP_RECIPE,         /* a size, a vector or a matrix, which a program makes from its data */
  OP_TRANSFORM,      /* f */
  OP_CONE            /* a whole constraint */
} operation_kind;

/* An operation, and how each printer writes it. */
typedef struct operation {
  notation notation;
  operation_kind kind;
  bool is_infix;      /* in Python */
  const char *cvxpy;  /* a pattern; NULL if a conic program cannot hold it */
  const char *helper; /* the file of gen/derive/helpers that the pattern calls, or NULL */
  const char *cone;   /* the name of that of an OP_CONE */
  const gauge *gauge; /* of an OP_GAUGE or an OP_POLAR */
} operation;

expr operate(const operation *op, const expr *arguments);

/* NULL for an expression that is not an operation. */
const operation *operation_of(expr e);
bool is_operation(expr e, operation_kind kind);

/* ---- Vectors ---- */

expr times(expr matrix, expr v);
expr adjoint_times(expr matrix, expr v);
expr inner(expr a, expr v);
expr squared_length(expr v);
expr modulus(expr v);

/* Either may be a number, or the negative of a vector. */
expr entrywise_product(expr a, expr v);

/* A number as a vector with an entry for each value of the index. */
expr repeated(expr number, expr index);

expr entry(expr v, expr index);

/* The vector of consecutive entries that has this index. */
expr block_of(expr v, expr index, size_t length);

expr total(expr e, expr index);
expr greatest(expr e, expr index);

/* A sum over an index, shown in a shorter form. */
expr abbreviation(expr name, expr meaning);

/* The least <y, x> between ends of which some entries may be infinite, shown as `formula`. */
expr least_on_box(expr formula, expr y, range ends);

/* ---- Recipes ---- */

expr rows_of_input(const char *matrix);
expr ones_recipe(expr length);
expr column_of_ones_recipe(expr length);
expr differences_recipe(expr length, expr order);
expr gradient_recipe(expr rows, expr cols);

/* ---- Functions ---- */

typedef enum transform {
  CONJUGATE,
  POLAR,
  PERSPECTIVE_POLAR,
  SUBDIFFERENTIAL,
  FIRST_DERIVATIVE,
  SECOND_DERIVATIVE
} transform;

expr transformed(expr f, transform how);
expr call(expr f, expr x);

/* x log y, which is 0 where x is. Both are given. */
expr times_log(expr x, expr y);

expr call_with_two(expr f, expr x, expr y);

/* A gauge of the registry or its polar, at arguments in the order of GAUGE_SLOTS. */
expr gauge_operation(const gauge *g, operation_kind kind, const expr *arguments);

/* polar <= bound, as an OP_CONE. */
expr polar_bound(expr polar, expr bound);

/* ---- shapes.c ---- */

bool has_unknown(expr e);
bool is_affine(expr e);

/* The index that e has a value for each value of, or NULL. */
expr free_index(expr e);

/* The length of an expression that is a whole vector, or NULL. */
expr length_of(expr e);

/* A term as the product of its factors that hold no unknown, and of the rest. */
expr known_factors(expr summand);
expr unknown_factors(expr summand);

/* factor * e, term by term. */
expr scale_terms(expr factor, expr e);

#endif
