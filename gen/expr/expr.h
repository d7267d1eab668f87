/* Immutable expressions in real numbers. The constructors simplify, and share equal nodes, so two
 * expressions have the same form exactly when they are the same pointer. */
#ifndef GEN_EXPR_EXPR_H
#define GEN_EXPR_EXPR_H

#include "base/pool.h"

#include <stdbool.h>
#include <stdint.h>

typedef enum expr_kind {
  EX_NUMBER,
  EX_PARAM,    /* set at run time */
  EX_VARIABLE, /* any other symbol */
  EX_ABS,
  EX_POWER,
  EX_PRODUCT, /* a number, if it has one, comes first */
  EX_SUM,     /* a number, if it has one, comes first */
  EX_EXP,
  EX_LOG,
  EX_MIN,
  EX_MAX,
  EX_SELECT,    /* a < b ? c : d */
  EX_OPERATION, /* on vectors or functions. Algebra takes it for a variable. */
  /* The rest say how to compute a value. Only kernels hold them, and algebra leaves them alone. */
  EX_EXPM1,
  EX_LOG1P,
  EX_HYPOT,
  EX_LOG_SUM, /* log(a + b) */
  EX_GROUP    /* its argument, computed by itself, under a name if it has one */
} expr_kind;

typedef const struct node *expr;

struct node {
  expr_kind kind;
  bool has_param, has_variable;
  double number;
  const char *name;
  const struct notation *notation; /* of an operation, or of a variable that has one */
  size_t size, depth;              /* as a tree */
  uint64_t hash;
  expr next_in_bucket;
  size_t count;
  expr args[];
};

typedef struct expr_list {
  expr *at;
  size_t count;
} expr_list;

void list_add(expr_list *list, expr e);

/* The index of e, or the list's count. */
size_t list_find(expr_list list, expr e);

/* ---- Constructors. Zero times anything is zero, as in convex analysis. ---- */

expr ex_number(double value);
expr ex_param(const char *name);
expr ex_variable(const char *name);

expr ex_sum(expr_list terms);
expr ex_product(expr_list factors);
expr ex_add(expr a, expr b);
expr ex_sub(expr a, expr b);
expr ex_mul(expr a, expr b);
expr ex_div(expr a, expr b);
expr ex_neg(expr a);
expr ex_scale(double factor, expr a);
expr ex_pow(expr base, expr exponent);
expr ex_raise(expr base, double exponent);
expr ex_exp(expr a);
expr ex_log(expr a);
expr ex_abs(expr a);
expr ex_min(expr a, expr b);
expr ex_max(expr a, expr b);
expr ex_select(expr a, expr b, expr if_less, expr otherwise);
expr ex_group(const char *name, expr a);

/* A node just as given. */
expr ex_node(expr_kind kind, const char *name, size_t count, const expr *args);

/* An operation, or a variable if it has no arguments. */
expr ex_noted(const struct notation *notation, const char *name, size_t count, const expr *args);

/* e with each argument replaced by its image, simplified again. */
expr ex_map(expr e, expr (*image)(expr arg, void *context), void *context);

/* e with `to` wherever the node `from` stands. */
expr ex_replace(expr e, expr from, expr to);

/* ---- Inspection ---- */

bool ex_is(expr e, double value);
bool ex_is_integer(expr e);
bool ex_is_infinite(expr e);
bool ex_contains(expr e, expr part);

/* An innermost node that passes the test, or NULL. */
expr ex_find(expr e, bool (*test)(expr node));

/* A total order that depends on form alone. */
int ex_compare(expr a, expr b);

/* e as a sum and as a product, of one item if it is not one. */
expr_list ex_terms(expr e);
expr_list ex_factors(expr e);

/* e = coefficient * monomial, and e = base ^ exponent, where exp(2 u) is exp(u) ^ 2. */
double ex_coefficient(expr e);
expr ex_monomial(expr e);
expr ex_base(expr e);
expr ex_exponent(expr e);

/* The terms, or the factors, of e that do not contain `part`. */
expr ex_terms_without(expr e, expr part);
expr ex_factors_without(expr e, expr part);

/* ---- Evaluation ---- */

typedef struct binding {
  expr symbol;
  double value;
  const struct binding *next;
} binding;

/* In extended precision. The first binding of a symbol counts, and one with none is NaN. */
long double ex_evaluate(expr e, const binding *bindings);

#endif
