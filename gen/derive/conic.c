/* The level sets of the perspective-polars, as intersections of standard cones. */
#include "derive/sides.h"
#include "expr/algebra.h"
#include "expr/display.h"
#include "expr/tex.h"

static void add_row(lines *rows, const char *constraint, const char *cone) {
  add_line(rows, "%s & \\text{(%s)}", constraint, cone);
}

static void add_linear_rows(lines *rows, lines constraints) {
  for (size_t k = 0; k < constraints.count; k++)
    add_row(rows, constraints.at[k], "linear");
}

/* |v|^2 <= -2 level offset, for a level >= 0 and an offset <= 0, is a second-order cone. */
static void add_plq_rows(lines *rows, lines *variables, const side *d, const char *z, expr level) {
  const plq *h = d->h->plq;
  const char *index = part_index(d), *tag = d->tag, *u = h->has_identity_B ? z : d->u;
  if (!h->has_identity_B) {
    add_line(variables, "%s", u);
    add_row(rows, pool_format("B%s^\\top %s_%s = %s_%s", tag, u, index, z, index), "linear");
  }
  if (h->has_identity_B && h->order == 1 && piecewise_of(d))
    add_linear_rows(rows, conjugate_at(d, z, ex_variable(d->level)).constraints);
  else if (h->W.rows > 0)
    add_row(rows,
            pool_format("W%s %s_%s \\le %s", tag, u, index, scaled(level, pool_format("w%s", tag))),
            "linear");
  expr offset = ex_variable(d->offset);
  if (h->has_offset)
    offset = ex_sub(offset, ex_variable(pool_format("\\sum_%s \\langle o%s, %s_%s \\rangle", index,
                                                    tag, u, index)));
  if (!h->has_curvature) {
    if (!h->is_gauge)
      add_row(rows, pool_format("%s \\le 0", expr_in_tex(offset)), "linear");
    return;
  }
  const char *top = h->order == 1 && h->block == 1
                        ? expr_in_tex(ex_mul(ex_scale(2, h->L.at[0]), ex_variable(u)))
                        : pool_format("(2 L%s %s_%s)_%s", tag, u, index, index);
  add_row(rows,
          pool_format("\\lVert (%s, %s) \\rVert_2 \\le %s", top,
                      expr_in_tex(ex_add(level, ex_scale(2, offset))),
                      expr_in_tex(ex_sub(level, ex_scale(2, offset)))),
          "second-order");
}

static bool is_linear(expr e) {
  expr_list terms = ex_terms(expand(e));
  for (size_t k = 0; k < terms.count; k++) {
    expr_list factors = ex_factors(terms.at[k]);
    size_t degree = 0;
    for (size_t j = 0; j < factors.count; j++)
      degree += !factors.at[j]->has_variable ? 0 : factors.at[j]->count == 0 ? 1 : 2;
    if (degree > 1)
      return false;
  }
  return true;
}

static bool is_positive_multiple(facts known, expr e, expr of) {
  expr ratio = ex_div(e, of);
  expr_list terms = ex_terms(expand(e)), others = ex_terms(expand(of));
  for (size_t k = 0; ratio->has_variable && k < others.count; k++) {
    expr trial = ex_div(terms.at[0], others.at[k]);
    ratio = !trial->has_variable && expand(ex_mul(trial, of)) == expand(e) ? trial : ratio;
  }
  return !ratio->has_variable && is_positive(known, ratio);
}

static bool is_varying_log(expr e) {
  return e->kind == EX_LOG && e->has_variable;
}

/* a log(a / b), for linear a and b. */
static bool is_relative_entropy(facts known, expr term, expr logarithm) {
  fraction f = display_fraction(logarithm->args[0], 0);
  expr above = ex_product(f.above), below = ex_product(f.below), weight = ex_div(term, logarithm);
  above = f.negative ? ex_neg(above) : above;
  return is_linear(above) && is_linear(below) &&
         (is_positive_multiple(known, weight, above) ||
          is_positive_multiple(known, ex_neg(weight), below));
}

/* The cone that is the epigraph of a term which is homogeneous and not linear, or NULL. */
static const char *cone_of(facts known, expr term, expr z, expr level) {
  expr logarithm = ex_find(term, is_varying_log);
  if (logarithm)
    return is_relative_entropy(known, term, logarithm) ? "relative entropy" : NULL;
  expr body = ex_div(term, ex_factors_without(ex_factors_without(term, z), level));
  double sign = typical_value(known, ex_div(term, body));
  expr power = ex_mul(body, ex_pow(level, ex_neg(exponent_in(body, level))));
  expr base = ex_base(power), exponent = ex_exponent(power);
  double p = typical_value(known, exponent);
  if (power->kind == EX_EXP && sign > 0 && is_linear(ex_mul(power->args[0], level)))
    return "exponential";
  if (power->kind != EX_POWER || !(sign * p * (p - 1) > 0))
    return NULL;
  if (is_linear(base->kind == EX_ABS ? base->args[0] : base))
    return ex_is(exponent, 2) || ex_is(exponent, 0.5) || ex_is(exponent, -1)
               ? "rotated second-order"
               : "power";
  expr squares = ex_replace(ex_replace(base, ex_raise(z, 2), z), ex_raise(level, 2), level);
  return ex_is(exponent, 0.5) && is_linear(squares) &&
                 !ex_contains(ex_replace(base, ex_raise(z, 2), ex_number(0)), z)
             ? "second-order"
             : NULL;
}

/* Each term that is not linear gets a variable above it. False if one is not a standard cone. */
static bool split_terms(lines *rows, lines *variables, const side *d, expr *term, expr z) {
  expr_list terms = ex_terms(*term);
  lines found = {0}, names = {0};
  for (size_t k = 0; k < terms.count; k++) {
    if (is_linear(terms.at[k]))
      continue;
    const char *cone = cone_of(d->known, terms.at[k], z, ex_variable(d->level));
    if (!cone || names.count == 3)
      return false;
    add_line(&names, "%s%.*s", d->epigraph, (int)names.count, "''");
    expr above = entry_of(names.at[names.count - 1]);
    add_row(&found, pool_format("%s \\le %s", expr_in_tex(terms.at[k]), above->name), cone);
    terms.at[k] = above;
  }
  add_lines(rows, found);
  add_lines(variables, names);
  *term = ex_sum(terms);
  return true;
}

static void add_smooth_rows(lines *rows, lines *variables, const side *d, const char *z,
                            expr level) {
  conjugate_form form = conjugate_at(d, z, ex_variable(d->level));
  expr term = entry_perspective(d, entry_of(z), level), room = ex_neg(ex_variable(d->offset));
  bool is_split = term && split_terms(rows, variables, d, &term, entry_of(z));
  if (is_bregman(d->h))
    room = ex_add(room, ex_mul(level, ex_variable("\\beta")));
  add_row(rows, pool_format("%s \\le %s", is_split ? sum_of(term) : form.term, expr_in_tex(room)),
          is_split ? "linear" : "a convex cone of its own");
  add_linear_rows(rows, form.constraints);
}

void add_conic_rows(lines *rows, lines *variables, const side *d, const char *z) {
  function unsigned_h = *d->h;
  unsigned_h.nonnegative = false;
  side plain = *d;
  plain.h = &unsigned_h;
  expr level = ex_mul(d->h->scale, ex_variable(d->level));
  if (d->h->gauge) {
    const gauge_formulas *formulas = formulas_of(d->h->gauge);
    add_row(rows, gauge_formula(d, formulas->polar_bound, z, expr_in_tex(level)), formulas->cone);
  } else {
    (d->h->plq ? add_plq_rows : add_smooth_rows)(rows, variables, &plain, z, level);
  }
}
