/* A document that shows the trees of gen/dual, and explains each piece of notation once. */
#ifndef GEN_DERIVE_PAGE_H
#define GEN_DERIVE_PAGE_H

#include "dual/model.h"
#include "typeset/document.h"

typedef struct lines {
  const char **at;
  size_t count;
} lines;

void add_line(lines *l, const char *format, ...) __attribute__((format(printf, 2, 3)));
const char *joined(lines l, const char *separator);
bool has_line(lines l, const char *line);

/* "a, b and c". */
const char *listed(lines l);

typedef struct page {
  document doc;
  model *model;
  lines explained;
} page;

/* ---- formulas.c: in TeX ---- */

const char *tex(expr e);
const char *constraint_in_tex(constraint c);
const char *constraints_in_tex(constraint_list list, const char *separator);
const char *definition_in_tex(definition d);

/* A formula, with the definitions of the symbols in it beneath. */
const char *with_definitions(const char *formula, definition_list list);

/* The objective of a program, plus the indicator of its constraints. */
const char *extended_value_in_tex(const program *p);

/* A table, with or without the cone of each constraint. */
const char *program_in_tex(const program *p, bool names_cones);

/* ---- page.c ---- */

void put_equation(page *out, expr name, const char *value);

/* Prose on the notation in a program that has not been explained yet, if there is any. */
void put_glosses(page *out, const program *p);

/* The program as a table, and then that. */
void put_program(page *out, const program *p);

/* ---- The sections ---- */

/* In terms.c: a section for each term. */
void put_terms(page *out);

/* In transforms.c: from the definition of a function to its perspective-polar. */
void put_transforms(page *out, const part *t);

/* In families.c: what is derived for one entry or block of a PLQ or a smooth function. */
void put_family(page *out, const part *t);

/* In optimality.c. */
void put_optimality(page *out);
void put_recovery(page *out);

/* The optimal value. */
expr optimum_letter(model *m);

/* f at a point, and a cost or a level in the letters of its atoms and of their arguments. */
expr objective_at(model *m, expr point);
expr value_of_term(model *m, const term *t);

/* " under the further constraints", if there are any. */
const char *further_constraints_in_words(const model *m);

#endif
