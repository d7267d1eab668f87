#include "function/terms.h"

void add_term(term_list *terms, term t) {
  terms->at = pool_grow(terms->at, terms->count, sizeof t);
  terms->at[terms->count++] = t;
}

const term *objective_of(term_list terms) {
  return &terms.at[0];
}

const term *misfit_of(term_list terms) {
  return &terms.at[1];
}

bool has_subject_to(term_list terms) {
  return misfit_of(terms) + 1 < terms.at + terms.count;
}

const term *bounds_of(term_list terms) {
  for (size_t k = 0; k < terms.count; k++)
    if (terms.at[k].role == ROLE_BOUNDS)
      return &terms.at[k];
  return NULL;
}

composite_list all_atoms(term_list terms) {
  composite *all = terms.at->f;
  for (size_t k = 1; k < terms.count; k++)
    if (terms.at[k].f)
      all = combined(A_SUM, all, terms.at[k].f);
  return atoms_of(all);
}

bool needs_sum_of_one(term_list terms, const term *t) {
  bool keeps_its_scale = t == misfit_of(terms) || (t->role == ROLE_COST && is_direct(t->f));
  return t->f->kind == AN_ATOM && !is_gauge(&t->f->h) && !keeps_its_scale;
}

/* The runtime takes a maximum two gauges at a time. */
static void add_size(statement_size *size, const composite *f) {
  size->functions += f->kind == A_MAXIMUM ? f->operands.count - 1 : 1;
  for (size_t k = 0; k < f->map.count; k++)
    size->maps += f->map.steps[k].kind != STEP_SUBTRACTION;
  for (size_t k = 0; k < f->operands.count; k++)
    add_size(size, f->operands.at[k]);
}

/* x is a term of its own, which holds the bounds, unless the objective can stand for it. */
statement_size size_of_statement(term_list terms, bool intercept) {
  bool has_term_for_x = bounds_of(terms) || !is_direct(objective_of(terms)->f);
  statement_size size = {(size_t)intercept + has_term_for_x, .functions = bounds_of(terms) != NULL};
  for (const term *t = terms.at; t < terms.at + terms.count; t++) {
    if (!t->f)
      continue;
    size.terms++;
    size.functions += needs_sum_of_one(terms, t);
    add_size(&size, t->f);
  }
  return size;
}
