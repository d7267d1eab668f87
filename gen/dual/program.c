#include "dual/program.h"

#include "expr/algebra.h"

#include <math.h>

constraint at_most(expr subject, expr hi) {
  return (constraint){.subject = subject, .hi = hi};
}

constraint at_least(expr subject, expr lo) {
  return (constraint){.lo = lo, .subject = subject};
}

constraint equal_to(expr subject, expr value) {
  return (constraint){.lo = value, .subject = subject, .hi = value};
}

constraint constraint_of(inequality b) {
  return (constraint){isinf(b.lo) ? NULL : ex_number(b.lo), b.subject,
                      isinf(b.hi) ? NULL : ex_number(b.hi), b.lo_open, b.hi_open};
}

bool is_symmetric(constraint c) {
  return c.lo && c.hi && ex_is(expand(ex_add(c.lo, c.hi)), 0);
}

void add_constraint(constraint_list *list, constraint c) {
  list->at = pool_grow(list->at, list->count, sizeof c);
  list->at[list->count++] = c;
}

void add_constraints(constraint_list *list, constraint_list more) {
  for (size_t k = 0; k < more.count; k++)
    add_constraint(list, more.at[k]);
}

static constraint negated(constraint c) {
  return (constraint){c.hi ? ex_neg(c.hi) : NULL, ex_neg(c.subject), c.lo ? ex_neg(c.lo) : NULL,
                      c.hi_open, c.lo_open};
}

void add_bounds(constraint_list *list, expr e, range ends, range limits, expr level) {
  constraint c = {ex_is_infinite(ends.lo) ? NULL : ex_mul(ends.lo, level), e,
                  ex_is_infinite(ends.hi) ? NULL : ex_mul(ends.hi, level),
                  limits.lo && ex_is_infinite(limits.lo), limits.hi && ex_is_infinite(limits.hi)};
  if (c.lo || c.hi)
    add_constraint(list, ex_coefficient(e) < 0 ? negated(c) : c);
}

expr add_variable(program *p, expr variable) {
  if (list_find(p->variables, variable) == p->variables.count)
    list_add(&p->variables, variable);
  return variable;
}

expr add_definition(program *p, definition d) {
  definition_list *list = &p->definitions;
  for (size_t k = 0; k < list->count; k++)
    if (list->at[k].name == d.name)
      return d.name;
  list->at = pool_grow(list->at, list->count, sizeof d);
  list->at[list->count++] = d;
  return d.name;
}

static void add_if_present(expr_list *list, expr e) {
  if (e)
    list_add(list, e);
}

expr_list expressions_of(const program *p) {
  expr_list all = {0};
  add_if_present(&all, p->objective);
  for (size_t k = 0; k < p->constraints.count; k++) {
    add_if_present(&all, p->constraints.at[k].lo);
    add_if_present(&all, p->constraints.at[k].subject);
    add_if_present(&all, p->constraints.at[k].hi);
  }
  for (size_t k = 0; k < p->definitions.count; k++)
    add_if_present(&all, p->definitions.at[k].value);
  return all;
}

facts within(facts known, const program *p) {
  for (size_t k = 0; k < p->constraints.count; k++) {
    constraint c = p->constraints.at[k];
    if (c.lo)
      known = assuming(known, ex_sub(c.subject, c.lo), c.lo_open);
    if (c.hi)
      known = assuming(known, ex_sub(c.hi, c.subject), c.hi_open);
  }
  return known;
}
