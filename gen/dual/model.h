/* The terms of a problem, each with the letters that its formulas are written in. A letter is
 * chosen when it is first asked for. */
#ifndef GEN_DUAL_MODEL_H
#define GEN_DUAL_MODEL_H

#include "dual/program.h"

/* What has a multiplier of its own: an atom, or the bounds. */
typedef struct part {
  struct model *model;
  const term *term;
  const composite *atom; /* NULL for the bounds */
  const function *h;     /* the atom's; one of no family for the bounds */
  affine_map map;
  expr scale;             /* that of h, in a form whose factors have signs */
  const composite *share; /* the operand of a maximum whose level it takes, or NULL */
  curve_list summands;    /* their conjugates, for a loss that has none of its own */
} part;

typedef struct model {
  alphabet letters;
  facts known;
  part *parts;
  size_t count;
} model;

model *model_of(const spec *s);

term_list terms_of(const model *m);

/* The first part in this role, or NULL. */
const part *first_part(const model *m, term_role role);

/* That of an atom, or for NULL that of the bounds. */
const part *part_of(const model *m, const composite *atom);

bool is_cost(const part *t);
bool is_first_of_term(const part *t);

/* Whether it is in the cost or in a level. The others are sets. */
bool is_function(const part *t);

/* ---- Sums and maxima ---- */

/* Whether f is made of gauges of the registry, whose polars are formulas. */
bool has_closed_polar(composite *f);

/* What stands for an atom. It may add to the program. */
typedef expr atom_rule(program *p, const part *t);

/* These join the atoms as f does, and as its polar does: with sums and maxima exchanged. */
expr joined_values(program *p, model *m, const composite *f, atom_rule *of_atom);
expr joined_polars(program *p, model *m, const composite *f, atom_rule *of_atom);

/* ---- The data and the unknown ---- */

/* The blocks of the unknown. One that no cost reaches is free. */
typedef enum x_block { BLOCK_X, BLOCK_INTERCEPT, BLOCK_COUNT } x_block;

expr rows_letter(model *m);      /* m */
expr cols_letter(model *m);      /* n */
expr responses_letter(model *m); /* K, or 1 unless there are several */

/* The entries of b and of x, over all responses. */
expr length_of_b(model *m);
expr length_of_x(model *m);

expr matrix_letter(model *m); /* A */
expr data_letter(model *m);   /* b */
expr sigma_letter(model *m);
expr block_letter(model *m, x_block which);

expr sigma_of(model *m, const term *t);
range ends_of_bounds(const part *t);

/* ---- maps.c. The map of a part is o + d M x, where each entry of the sign d is 1 or -1. ---- */

expr entries_in_letters(model *m, given_entries e, expr length);
bool uses_block(const part *t, x_block which);

expr image_of(const part *t);
expr image_of_zero(const part *t);
expr whole_image_of_zero(const part *t); /* as a vector, where that may be a number */
expr sign_of_map(const part *t);

/* The adjoint of M, and that of the steps that come after its source. */
expr adjoint_image(const part *t, x_block which, expr multiplier);
expr adjoint_of_steps(const part *t, expr multiplier);

expr entry_index(const part *t); /* j for x, i for the rows of A */

/* ---- Letters. The examples are those of the objective and of the constraint. ---- */

expr objective_letter(model *m);                       /* f, as a function of x */
expr offset_of_cost(model *m);                         /* alpha */
expr level_of_term(model *m, const term *t);           /* lambda, xi */
expr share_letter(model *m, const composite *operand); /* of a maximum's level */

expr argument_letter(const part *t);   /* x, r */
expr multiplier_letter(const part *t); /* z, y: what the linear part of the map is paired with */
expr level_letter(const part *t);      /* that of its term, or its share */
expr offset_letter(const part *t);     /* alpha, mu: the second argument of the perspective-polar */
expr function_letter(const part *t);   /* f, g, with a number unless it is the whole of that */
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
