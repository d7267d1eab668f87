/* The structure of a convex expression: its sums, its maxima and its cases. */
#include "dual/conic.h"

#include "dual/cones.h"
#include "expr/algebra.h"

#include <math.h>

expr new_bound(rewriting *r, expr e) {
  expr index = free_index(e), length = index ? symbol_of(index)->wish.rows : length_of(e);
  wish w = length ? (wish){"a c d e h o v w", UNKNOWN_VECTOR, .rows = length}
                  : (wish){"tau zeta eta kappa gamma omega epsilon", .kind = UNKNOWN_NUMBER};
  expr variable = add_variable(&r->out, fresh_letter(r->letters, w));
  return index ? entry(variable, index) : variable;
}

static void add_row(rewriting *r, constraint c) {
  add_constraint(&r->out.constraints, c);
}

typedef expr bounding_rule(rewriting *r, expr e);

/* A rule that fails leaves no variable and no constraint behind. */
static expr attempt(rewriting *r, bounding_rule *rule, expr e) {
  size_t letters = r->letters->taken.count, variables = r->out.variables.count;
  size_t constraints = r->out.constraints.count;
  facts known = r->known;
  expr bound = rule(r, e);
  r->known = known;
  if (!bound) {
    r->letters->taken.count = letters;
    r->out.variables.count = variables;
    r->out.constraints.count = constraints;
  }
  return bound;
}

/* Adds e <= t, for an affine t. */
static bool keep_below(rewriting *r, expr e, expr t) {
  if (e->kind == EX_MAX)
    return keep_below(r, e->args[1], t) && keep_below(r, e->args[0], t);
  if (e->kind == EX_ABS && is_affine(e->args[0])) {
    add_row(r, (constraint){ex_neg(t), e->args[0], .hi = t});
    return true;
  }
  if (is_operation(e, OP_MODULUS)) {
    keep_modulus_below(r, e, t);
    return true;
  }
  expr weight = known_factors(e), core = unknown_factors(e);
  if (is_operation(core, OP_POLAR) && is_nonnegative(r->known, weight)) {
    expr v = slot_of(core, 'x'), above = bound_of(r, v);
    if (above)
      add_row(r,
              (constraint){.subject = polar_bound(ex_replace(core, v, above), ex_div(t, weight))});
    return above != NULL;
  }
  expr bound = bound_of(r, e);
  if (bound)
    add_row(r, has_unknown(bound) ? at_most(bound, t) : at_least(t, bound));
  return bound != NULL;
}

static expr bound_of_maximum(rewriting *r, expr weight, expr e) {
  if (!is_nonnegative(r->known, weight))
    return NULL;
  expr t = new_bound(r, e);
  return keep_below(r, e, t) ? ex_mul(weight, t) : NULL;
}

/* ---- Cases ---- */

/* The value at z = joint, a multiple of the level, of an e that is homogeneous. */
static expr at_joint(facts known, expr e, expr z, expr joint) {
  expr level = level_in(ex_add(ex_abs(e), joint));
  expr value = ex_replace(e, z, joint);
  if (!level)
    return value;
  return ex_mul(refine(known, expand(ex_replace(value, level, ex_number(1)))), level);
}

static expr bound_of_case(rewriting *r, expr e, expr z, constraint side) {
  facts known = r->known;
  add_row(r, side);
  r->known = within(known, &(program){.constraints = {&side, 1}});
  expr bound = bound_of(r, ex_replace(e, z, side.subject));
  r->known = known;
  return bound;
}

/* A convex function that is h1 up to a joint and h2 beyond it is the least h1(a) + h2(c) -
 * h1(joint) over a <= joint <= c with a + c - joint = z. */
static expr bound_of_cases(rewriting *r, expr weight, expr e) {
  expr z = e->args[0], joint = e->args[1];
  if (!is_operation(z, OP_ENTRY) || !is_affine(joint))
    return NULL;
  expr left = scale_terms(weight, e->args[2]), right = scale_terms(weight, e->args[3]);
  expr a = new_bound(r, z), c = new_bound(r, z), shared = at_joint(r->known, left, z, joint);
  add_row(r, equal_to(ex_add(a, c), ex_add(z, joint)));
  expr first = bound_of_case(r, left, z, at_most(a, joint));
  expr second = first ? bound_of_case(r, right, z, at_least(c, joint)) : NULL;
  return second && isfinite(ex_coefficient(shared)) ? ex_sub(ex_add(first, second), shared) : NULL;
}

/* ---- Sums over an index ---- */

/* The sum of e over its index. */
static expr bound_of_total(rewriting *r, expr e) {
  expr index = free_index(e), outside = ex_number(0);
  expr_list terms = ex_terms(e), rest = {0};
  for (size_t k = 0; k < terms.count; k++) {
    expr squares = bound_of_quadratic(r, terms.at[k], index);
    if (squares)
      outside = ex_add(outside, squares);
    else
      list_add(&rest, terms.at[k]);
  }
  expr inside = bound_of(r, ex_sum(rest));
  return inside ? ex_add(outside, total(inside, index)) : NULL;
}

static bool is_magnitude_of_entry(expr e) {
  return e->kind == EX_ABS && is_operation(e->args[0], OP_ENTRY) && has_unknown(e);
}

/* An even convex function never falls as |z| grows, so a bound on |z| may take its place. */
static expr bound_of_even_total(rewriting *r, expr e) {
  expr size = ex_find(e, is_magnitude_of_entry);
  if (!size || !is_even_in(e, size->args[0]))
    return NULL;
  expr t = bound_of(r, size);
  r->known = assuming(r->known, t, false);
  return bound_of_total(r, ex_replace(ex_replace(e, size, t), size->args[0], t));
}

/* Each sum over an index in a dual is convex, with its weight. */
static expr bound_of_series(rewriting *r, expr weight, expr series) {
  expr e = scale_terms(weight, slot_of(series, 'x')), bound = attempt(r, bound_of_total, e);
  return bound ? bound : attempt(r, bound_of_even_total, e);
}

/* ---- Terms and sums ---- */

static expr bound_of_expansion(rewriting *r, expr summand) {
  expr expanded = expand(summand);
  return expanded != summand ? bound_of(r, expanded) : NULL;
}

static expr bound_of_term(rewriting *r, expr summand) {
  expr weight = known_factors(summand), core = unknown_factors(summand);
  if (is_affine(core))
    return summand;
  if (core->kind == EX_SUM)
    return bound_of(r, scale_terms(weight, core));
  if (core->kind == EX_SELECT)
    return bound_of_cases(r, weight, core);
  if (core->kind == EX_MIN)
    return bound_of_maximum(r, ex_neg(weight),
                            ex_max(ex_neg(core->args[0]), ex_neg(core->args[1])));
  if (core->kind == EX_MAX || core->kind == EX_ABS || is_operation(core, OP_POLAR))
    return core->kind != EX_ABS || is_affine(core->args[0]) ? bound_of_maximum(r, weight, core)
                                                            : NULL;
  if (is_operation(core, OP_ABBREVIATION))
    return bound_of(r, ex_mul(weight, slot_of(core, 'x')));
  if (is_operation(core, OP_BOX))
    return ex_mul(weight, bound_below_box(r, core));
  if (is_operation(core, OP_TOTAL))
    return bound_of_series(r, weight, core);
  expr bound = attempt(r, bound_of_product, summand);
  return bound ? bound : bound_of_expansion(r, summand);
}

static bool has_log_factor(expr summand) {
  expr_list factors = ex_factors(summand);
  for (size_t k = 0; k < factors.count; k++)
    if (is_unknown_log(factors.at[k]))
      return true;
  return false;
}

/* Logarithms may be convex only together. */
expr bound_of(rewriting *r, expr e) {
  expr_list terms = ex_terms(collect_logs(r->known, e)), logs = {0}, bounds = {0};
  for (size_t k = 0; k < terms.count; k++) {
    if (has_log_factor(terms.at[k])) {
      list_add(&logs, terms.at[k]);
      continue;
    }
    list_add(&bounds, bound_of_term(r, terms.at[k]));
    if (!bounds.at[bounds.count - 1])
      return NULL;
  }
  expr of_logs = logs.count > 0 ? bound_of_logs(r, ex_sum(logs)) : ex_number(0);
  return of_logs ? ex_add(ex_sum(bounds), of_logs) : NULL;
}

/* ---- The program ---- */

/* For a sum of convex numbers, of which any may be in a cone of its own. */
static expr bound_in_any_cones(rewriting *r, expr e) {
  expr_list terms = ex_terms(e);
  for (size_t k = 0; k < terms.count; k++) {
    expr bound = attempt(r, bound_of, terms.at[k]);
    terms.at[k] = bound ? bound : bound_of_anything(r, terms.at[k]);
  }
  return ex_sum(terms);
}

static void keep_below_in_any_cones(rewriting *r, expr e, expr t) {
  if (!keep_below(r, e, t))
    add_row(r, at_most(bound_of_anything(r, e), t));
}

/* The constraint keeps its place, ahead of the cones of its terms. */
static void add_in_cones(rewriting *r, constraint c) {
  if (is_operation(c.subject, OP_POLAR)) {
    keep_below_in_any_cones(r, c.subject, c.hi);
    return;
  }
  size_t place = r->out.constraints.count;
  add_row(r, c);
  if (is_affine(c.subject))
    return;
  expr bound =
      c.hi ? bound_in_any_cones(r, c.subject) : ex_neg(bound_in_any_cones(r, ex_neg(c.subject)));
  r->out.constraints.at[place].subject = bound;
}

/* A function is still named only if it has no formula. */
static void add_definition_in_cones(rewriting *r, definition d) {
  if (symbol_of(d.name) && !is_affine(d.value))
    keep_below_in_any_cones(r, d.value, add_variable(&r->out, d.name));
  else if (symbol_of(d.name) || d.supremum_over)
    add_definition(&r->out, d);
}

program conic_form(model *m, const program *dual) {
  rewriting r = {&m->letters, .known = within(m->known, dual)};
  for (size_t k = 0; k < dual->variables.count; k++)
    add_variable(&r.out, dual->variables.at[k]);
  for (size_t k = 0; k < dual->constraints.count; k++)
    add_in_cones(&r, dual->constraints.at[k]);
  for (size_t k = 0; k < dual->definitions.count; k++)
    add_definition_in_cones(&r, dual->definitions.at[k]);
  r.out.objective = dual->objective;
  if (!is_affine(dual->objective)) {
    r.out.objective = add_variable(&r.out, level_of_term(m, objective_of(terms_of(m))));
    keep_below_in_any_cones(&r, dual->objective, r.out.objective);
  }
  return r.out;
}
