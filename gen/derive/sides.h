/* The objective and the constraint are derived alike, each under its own letters. Everything here
 * is TeX, made from the same expressions as the kernels. */
#ifndef GEN_DERIVE_SIDES_H
#define GEN_DERIVE_SIDES_H

#include "function/function.h"
#include "spec/spec.h"
#include "typeset/document.h"

typedef struct side {
  const function *h;
  facts known;
  const char *name;          /* f or g */
  const char *term;          /* its function of one entry or block */
  const char *primal, *dual; /* the arguments of h and of h* */
  const char *offset;        /* the second argument of the perspective-polar */
  const char *level;         /* a bound on its value */
  const char *u, *data, *epigraph;
  const char *tag; /* on the matrices, if both sides have them */
} side;

side objective_side(const spec *s);
side constraint_side(const spec *s);

/* Formulas, each to stand on a line of its own. */
typedef struct lines {
  const char **at;
  size_t count;
} lines;

void add_line(lines *l, const char *format, ...) __attribute__((format(printf, 2, 3)));
void add_lines(lines *l, lines more);
const char *joined(lines l, const char *separator);

/* ---- sides.c: notation ---- */

/* Entry i of a vector, as an expression. */
expr entry_of(const char *vector);

/* e, a function of `variable`, at another expression. */
const char *tex_at(expr e, expr variable, expr at);

/* "\sum_i e", with brackets if they are needed, and a constant factor in front. */
const char *sum_of(expr e);

/* The scale of h, and any level, as a factor in front of a formula. */
const char *scaled(expr factor, const char *formula);

/* A formula of the registry of gauges, with its slots filled. */
const char *gauge_formula(const side *d, const char *pattern, const char *argument,
                          const char *bound);

/* The function of one entry, if h is a sum of one over all entries and is piecewise. */
const piecewise *piecewise_of(const side *d);

/* The subscript of the parts that h is a sum over: i for entries, or J for blocks. */
const char *part_index(const side *d);

/* lo * level <= e <= hi * level, without the sides that are infinite. An end is open if its
 * `limits` is infinite; those may be unset. */
void add_bounds(lines *l, expr e, range ends, range limits, expr level);

/* ---- primal.c ---- */

/* h at a vector, which must be a single letter unless h is one of the gauges. */
const char *value_formula(const side *d, const char *argument);

/* What the symbols in that formula stand for. */
lines value_definitions(const side *d);

/* W, w, L, B and the offset, for a PLQ function, and the supremum in them. */
lines matrix_definitions(const side *d);
const char *supremum_formula(const side *d);

/* ---- conjugate.c ---- */

/* level * h*(z / level) is the least `term` under the constraints, over the auxiliary variable. */
typedef struct conjugate_form {
  const char *term; /* NULL for zero */
  lines constraints;
  const char *auxiliary; /* or NULL */
} conjugate_form;

/* For a divergence, z stands for level * b + z, and the term lacks - level * beta. */
conjugate_form conjugate_at(const side *d, const char *z, expr level);

/* The perspective of the conjugate of one entry, at a level that includes the scale; or NULL if
 * there is no closed form. */
expr entry_perspective(const side *d, expr z, expr level);

/* For a gauge, its polar; otherwise the perspective-polar at a negative offset. NULL if there is
 * no closed form. It is infinite where the `walls` fail. */
const char *polar_formula(const side *d, const char *z, lines *walls);

/* ---- conic.c ---- */

/* Adds rows "constraint & cone" that say: the perspective-polar at (z, offset) is at most the
 * level. For a divergence z is as above. Adds the new variables to `variables`. */
void add_conic_rows(lines *rows, lines *variables, const side *d, const char *z);

/* ---- transforms.c ---- */

/* From the definition of h to its perspective-polar. */
void put_transforms(document *out, const side *d);

/* ---- duals.c ---- */

const char *primal_problem(const spec *s);
const char *perspective_dual(const spec *s);
const char *lagrange_dual(const spec *s);
const char *conic_dual(const spec *s);

#endif
