#include "dual/primal.h"

static bool is_select(expr e) {
  return e->kind == EX_SELECT && e->has_variable;
}

bool has_cases(expr e) {
  return ex_find(e, is_select) != NULL;
}

bool is_quadratic_divergence(const function *h) {
  return is_bregman(h) && !has_cases(h->smooth->dual.cases) &&
         !h->smooth->dual.second->has_variable;
}

static void add_domain(constraint_list *list, const curve *c, expr point) {
  add_bounds(list, point, c->domain, c->limits, ex_number(1));
}

static expr at_point(expr formula, expr point) {
  if (is_operation(point, OP_MODULUS))
    formula = ex_replace(formula, ex_abs(ENTRY), ENTRY);
  return ex_replace(formula, ENTRY, point);
}

/* A formula at a point; by its name, with a definition, if it has cases. */
static expr inline_or_named(program *p, expr name, expr formula, expr dummy, expr point) {
  if (!has_cases(formula))
    return at_point(formula, point);
  add_definition(p, (definition){call(name, dummy), .value = ex_replace(formula, ENTRY, dummy)});
  return call(name, point);
}

definition conjugate_supremum(const part *t) {
  const curve *c = given_curve(t->h->smooth);
  expr name = entry_function(t), point = point_letter(t->model), slope = tangent_letter(t->model);
  bool is_named = is_bregman(t->h) || (has_cases(c->value) && !t->h->loss && !t->h->corner);
  expr formula = in_row(t, t->h->loss ? t->h->loss->value : c->value);
  expr height = is_named ? call(name, point) : ex_replace(formula, c->variable, point);
  definition d = {call_in_row(t, transformed(name, CONJUGATE), slope),
                  ex_sub(ex_mul(slope, point), height), .supremum_over = point};
  add_domain(&d.where, c, point);
  return d;
}

static void define_phi(program *p, const part *t) {
  const curve *phi = &t->h->smooth->dual;
  expr point = point_letter(t->model);
  definition d = {call(entry_function(t), point), ex_replace(phi->value, SLOPE, point),
                  .curve = phi};
  add_domain(&d.where, phi, point);
  add_definition(p, d);
}

/* phi*(v) - b v + phi(b), which for a quadratic phi is (v - phi'(b))^2 / (2 phi''). */
static expr divergence_at(program *p, const part *t, expr v) {
  const smooth *h = t->h->smooth;
  expr b = entry(data_letter(t->model), entry_index(t));
  if (is_quadratic_divergence(t->h) && h->primal.value && !has_cases(h->primal.value))
    return ex_div(ex_raise(ex_sub(v, ex_replace(h->dual.first, SLOPE, b)), 2),
                  ex_scale(2, h->dual.second));
  define_phi(p, t);
  expr name = transformed(entry_function(t), CONJUGATE), height = call(name, v);
  if (h->primal.value)
    height = inline_or_named(p, name, h->primal.value, tangent_letter(t->model), v);
  else
    add_definition(p, conjugate_supremum(t));
  return ex_add(ex_sub(height, ex_mul(b, v)), call(entry_function(t), b));
}

static expr smooth_value(program *p, const part *t, expr point) {
  const curve *c = &t->h->smooth->primal;
  add_domain(&p->constraints, c, point);
  if (t->h->corner)
    return at_point(t->h->corner->value, point);
  if (t->h->loss)
    return ex_replace(in_row(t, t->h->loss->value), ENTRY, point);
  if (is_bregman(t->h))
    return divergence_at(p, t, point);
  return inline_or_named(p, entry_function(t), c->value, point_letter(t->model), point);
}

static expr piecewise_value(program *p, const part *t, expr point) {
  const piecewise *h = piecewise_of(t);
  add_bounds(&p->constraints, point, h->domain, (range){0}, ex_number(1));
  return inline_or_named(p, entry_function(t), h->value, point_letter(t->model), point);
}

definition plq_supremum(const part *t) {
  plq_letters named = letters_of_plq(t);
  expr point = point_letter(t->model), u = named.u;
  expr image = named.B ? times(named.B, point) : point;
  expr value = inner(u, named.offset ? ex_add(image, named.offset) : image);
  if (named.L)
    value = ex_sub(value, ex_scale(0.5, squared_length(times(named.L, u))));
  definition d = {call(entry_function(t), point), value, .supremum_over = u};
  if (named.W)
    add_constraint(&d.where, at_most(times(named.W, u), named.w));
  return d;
}

static expr sum_over_blocks(program *p, const part *t, expr argument) {
  add_definition(p, plq_supremum(t));
  define_tables(p, t);
  expr index = block_index(t);
  return total(call(entry_function(t), block_of(argument, index, t->h->plq->block)), index);
}

static expr unscaled_value(program *p, const part *t, expr argument) {
  if (t->h->gauge) {
    define_tables(p, t);
    return gauge_at(t, OP_GAUGE, argument);
  }
  if (t->h->plq && !piecewise_of(t))
    return sum_over_blocks(p, t, argument);
  expr point = entry(argument, entry_index(t));
  point = t->h->of_moduli ? modulus(point) : point;
  return weighted_total(t, (t->h->smooth ? smooth_value : piecewise_value)(p, t, point));
}

static void add_sign(program *p, expr argument) {
  for (size_t k = 0; k < p->constraints.count; k++) {
    constraint c = p->constraints.at[k];
    if (c.subject == argument && c.lo && ex_is(c.lo, 0))
      return;
  }
  add_constraint(&p->constraints, at_least(argument, ex_number(0)));
}

expr add_value(program *p, const part *t, expr argument) {
  expr value = ex_mul(t->scale, unscaled_value(p, t, argument));
  if (t->h->nonnegative)
    add_sign(p, argument);
  return value;
}

static expr add_argument(program *p, const part *t) {
  expr image = image_of(t);
  if (t->h->gauge || symbol_of(image))
    return image;
  return add_definition(p, (definition){argument_letter(t), .value = image});
}

static expr add_atom(program *p, const part *t) {
  return add_value(p, t, add_argument(p, t));
}

/* The constraint on a level comes before those of its domain. */
static void add_level(program *p, model *m, const term *t) {
  size_t place = p->constraints.count;
  add_constraint(&p->constraints, (constraint){0});
  expr value = joined_values(p, m, t->f, add_atom);
  p->constraints.at[place] = at_most(value, sigma_of(m, t));
}

void add_set(program *p, const part *t) {
  if (t->term->role == ROLE_BOUNDS) {
    add_bounds(&p->constraints, image_of(t), ends_of_bounds(t), (range){0}, ex_number(1));
    return;
  }
  expr d = image_of_zero(t);
  add_constraint(&p->constraints, equal_to(ex_sub(d, image_of(t)), d));
}

static void add_term_of(program *p, model *m, const term *t) {
  if (t->role == ROLE_COST)
    p->objective = joined_values(p, m, t->f, add_atom);
  else if (t->role == ROLE_LEVEL)
    add_level(p, m, t);
  else
    add_set(p, part_of(m, t->f));
}

program primal_term(model *m, const term *t) {
  program p = {0};
  add_term_of(&p, m, t);
  return p;
}

program primal_problem(model *m) {
  term_list terms = terms_of(m);
  program p = {0};
  for (const term *t = misfit_of(terms); t < terms.at + terms.count; t++)
    add_term_of(&p, m, t);
  add_term_of(&p, m, objective_of(terms));
  for (x_block which = 0; which < BLOCK_COUNT; which++)
    if (uses_block(first_part(m, ROLE_LEVEL), which))
      add_variable(&p, block_letter(m, which));
  return p;
}

constraint_list conditions_on_params(const model *m) {
  constraint_list conditions = {0};
  for (size_t k = 0; k < m->known.given->condition_count; k++)
    add_constraint(&conditions, constraint_of(m->known.given->conditions[k]));
  return conditions;
}
