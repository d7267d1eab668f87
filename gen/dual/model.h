/* The terms of a problem, each with the letters that its formulas are written in. A letter is
 * chosen when it is first asked for. */
#ifndef GEN_DUAL_MODEL_H
#define GEN_DUAL_MODEL_H

#include "dual/program.h"

typedef struct part {
  struct model *model;
  const term *term;
  const function *h; /* the term's */
  expr scale;        /* that of h, in a form whose factors have signs */
  /* h ignores signs and its argument may not be negative. That set is then no part of its own. */
  bool nonnegative;
  curve_list summands; /* their conjugates, for a loss that has none of its own */
} part;

typedef struct model {
  alphabet letters;
  facts known;
  part *parts;
  size_t count;
} model;

model *model_of(const spec *s);

/* The first part in this role, or NULL. */
const part *first_part(const model *m, term_role role);

/* ---- The data, the unknown, and the maps between them ---- */

expr rows_letter(model *m);   /* m */
expr cols_letter(model *m);   /* n */
expr matrix_letter(model *m); /* A */
expr data_letter(model *m);   /* b */
expr sigma_letter(model *m);
expr block_letter(model *m, x_block which);

/* An expression in DATUM and SIGMA, in the letters of the model. */
expr in_letters(model *m, expr e);

bool uses_block(const part *t, x_block which);

/* The affine map of a term at x and at 0, and the adjoint of its linear part, without the sign. */
expr image_of(const part *t);
expr image_of_zero(const part *t);
expr adjoint_image(const part *t, x_block which, expr multiplier);

/* ---- The letters of a term. The examples are those of the objective and of the constraint. ----
 */

expr entry_index(const part *t);       /* j, i */
expr argument_letter(const part *t);   /* x, r */
expr multiplier_letter(const part *t); /* z, y: what the linear part of the map is paired with */
expr level_letter(const part *t);      /* lambda, xi: the costs share theirs */
expr offset_letter(const part *t);     /* alpha, mu: the second argument of the perspective-polar */
expr function_letter(const part *t);   /* f, g */
expr entry_function(const part *t);    /* psi, rho or phi: what h is a sum of */

/* The argument of the conjugate, given the multiplier; and the letter for that. */
expr slope_at(const part *t, expr multiplier);
expr slope_letter(const part *t);

/* The bound variables of functions of one entry: a point, and a slope. */
expr point_letter(model *m);
expr tangent_letter(model *m);

/* ---- atoms.c: the letters of each family ---- */

/* The function of one entry, if h is a sum of one over all entries and is piecewise. */
const piecewise *piecewise_of(const part *t);

/* The weight of an entry, or 1; and the sum over the entries of e times that. */
expr entry_weight(const part *t);
expr weighted_total(const part *t, expr e);

/* A formula of a loss, with the entries of the data in it. Any other stays as it is. */
expr in_row(const part *t, expr e);

/* A function of one entry at a point. That of a loss also takes the entry of b. */
expr call_in_row(const part *t, expr name, expr point);

/* The facts, and what holds of the weights and of a usual row's data. */
facts with_data_of(facts known, const part *t);

/* A gauge of the registry, or its polar, without the scale. */
expr gauge_at(const part *t, operation_kind kind, expr v);

/* A PLQ function in its matrices. Those that it does without are NULL. */
typedef struct plq_letters {
  expr W, w, L, B, offset;
  expr u; /* with a block for each block of the argument */
} plq_letters;

plq_letters letters_of_plq(const part *t);

/* The index of its blocks. */
expr block_index(const part *t);

/* Defines the table of a gauge, or the matrices of a PLQ function. */
void define_tables(program *p, const part *t);

#endif
