/* What ties a primal solution to a dual one. */
#include "derive/page.h"
#include "dual/dual.h"
#include "dual/primal.h"
#include "expr/tex.h"

expr optimum_letter(model *m) {
  return letter(&m->letters, NULL, (wish){"nu omega", .kind = GIVEN_NUMBER});
}

static bool has_level(const term *t) {
  return t->role == ROLE_COST || t->role == ROLE_LEVEL;
}

/* 0 for a gauge. */
static expr offset_of(const part *t) {
  return is_gauge(t->h) ? ex_number(0) : offset_letter(t);
}

static expr named_slope(const part *t) {
  return slope_at(t, multiplier_letter(t));
}

static expr named_value(program *p, const part *t) {
  (void)p;
  return call(function_letter(t), argument_letter(t));
}

expr value_of_term(model *m, const term *t) {
  return joined_values(NULL, m, t->f, named_value);
}

static expr named_polar(program *p, const part *t) {
  (void)p;
  expr f = function_letter(t);
  if (is_gauge(t->h))
    return call(transformed(f, POLAR), named_slope(t));
  return call_with_two(transformed(f, PERSPECTIVE_POLAR), named_slope(t), offset_letter(t));
}

static void add_meaning(lines *all, expr name, expr value) {
  const char *line = pool_format("$%s = %s$", tex(name), tex(value));
  if (name != value && !has_line(*all, line))
    add_line(all, "%s", line);
}

static const char *meanings_in_words(model *m) {
  term_list terms = terms_of(m);
  lines all = {0};
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    if (has_level(t->term))
      add_meaning(&all, argument_letter(t), image_of(t));
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    add_meaning(&all, multiplier_letter(t), multiplier_of(t));
  for (const term *t = terms.at; t < terms.at + terms.count; t++)
    if (has_level(t))
      add_meaning(&all, level_of_term(m, t), joined_polars(NULL, m, t->f, named_polar));
  return listed(all);
}

/* ---- The conditions ---- */

static const char *activity_in_tex(model *m, const term *t) {
  return pool_format("%s = %s \\text{ or } %s = 0", tex(value_of_term(m, t)), tex(sigma_of(m, t)),
                     tex(level_of_term(m, t)));
}

static expr reach_of(model *m) {
  term_list terms = terms_of(m);
  expr reach = ex_number(0);
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    reach = ex_add(reach, t->atom ? ex_add(pairing_of(t, named_slope(t)), offset_of(t))
                                  : least_on_bounds(&(program){0}, t));
  for (const term *t = terms.at; t < terms.at + terms.count; t++)
    if (t->role == ROLE_LEVEL)
      reach = ex_sub(reach, ex_mul(sigma_of(m, t), level_of_term(m, t)));
  return reach;
}

static const char *alignment_in_tex(model *m, const term *whole) {
  expr pairing = ex_number(0);
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    if (t->term == whole)
      pairing = ex_add(pairing, ex_add(inner(argument_letter(t), named_slope(t)), offset_of(t)));
  return constraint_in_tex(
      equal_to(pairing, ex_mul(level_of_term(m, whole), value_of_term(m, whole))));
}

/* An entry with a multiplier is at the end that its sign points to. */
static void add_alignment_of_bounds(lines *conditions, const part *t) {
  expr index = entry_index(t), y = entry(multiplier_letter(t), index);
  const char *x = tex(entry(image_of(t), index));
  range ends = ends_of_bounds(t);
  if (!ex_is_infinite(ends.lo))
    add_line(conditions, "%s = %s \\text{ if } %s > 0", x, tex(entry(ends.lo, index)), tex(y));
  if (!ex_is_infinite(ends.hi))
    add_line(conditions, "%s = %s \\text{ if } %s < 0", x, tex(entry(ends.hi, index)), tex(y));
}

static void add_named(lines *rows, const char *condition, const char *name) {
  add_line(rows, "%s & \\text{(%s)}", condition, name);
}

static const char *conditions_in_tex(model *m) {
  term_list terms = terms_of(m);
  lines rows = {0}, at_bounds = {0};
  for (const term *t = terms.at; t < terms.at + terms.count; t++)
    if (t->role == ROLE_LEVEL)
      add_named(&rows, activity_in_tex(m, t), "primal activity");
  add_named(&rows, pool_format("%s = 1", tex(reach_of(m))), "dual activity");
  for (const term *t = terms.at; t < terms.at + terms.count; t++)
    if (has_level(t))
      add_named(&rows, alignment_in_tex(m, t),
                t->role == ROLE_COST ? "objective alignment" : "constraint alignment");
  if (first_part(m, ROLE_BOUNDS))
    add_alignment_of_bounds(&at_bounds, first_part(m, ROLE_BOUNDS));
  for (size_t k = 0; k < at_bounds.count; k++)
    add_named(&rows, at_bounds.at[k], "alignment with the bounds");
  return pool_format("\\begin{array}{ll} %s \\end{array}", joined(rows, " \\\\ "));
}

/* ---- Sensitivity ---- */

/* The derivative of the reach in b, if the misfit sees b only in the residual; or NULL. */
static expr slope_in_b(model *m) {
  expr sum = ex_number(0);
  for (const part *t = m->parts; t < m->parts + m->count; t++) {
    if (t->term != misfit_of(terms_of(m)))
      continue;
    if (t->map.source != FROM_RESIDUAL)
      return NULL;
    sum = ex_add(sum, adjoint_of_steps(t, multiplier_letter(t)));
  }
  return sum;
}

static const char *further_rates_in_words(model *m) {
  term_list terms = terms_of(m);
  lines rates = {0};
  for (const term *t = misfit_of(terms) + 1; t < terms.at + terms.count; t++)
    if (t->role == ROLE_LEVEL)
      add_line(&rates, "with the bound on $%s$ at the rate $%s$", tex(value_of_term(m, t)),
               tex(ex_neg(ex_mul(optimum_letter(m), level_of_term(m, t)))));
  return rates.count > 0 ? pool_format(" The optimum changes %s.", listed(rates)) : "";
}

expr objective_at(model *m, expr point) {
  return call(objective_letter(m), point);
}

const char *further_constraints_in_words(const model *m) {
  return terms_of(m).count > 2 ? " under the further constraints" : "";
}

static void put_sensitivity(page *out) {
  model *m = out->model;
  const term *misfit = misfit_of(terms_of(m));
  expr optimum = optimum_letter(m), rate = ex_mul(optimum, level_of_term(m, misfit));
  expr in_b = slope_in_b(m), f = objective_at(m, block_letter(m, BLOCK_X));
  put_step(
      &out->doc, "Sensitivity",
      "The optimum changes with $\\sigma$ at the rate $%s$%s, and $x$ also minimizes $%s$%s.%s",
      tex(ex_neg(rate)),
      in_b ? pool_format(" and with $b$ at the rate $%s$", tex(ex_mul(optimum, in_b))) : "",
      tex(ex_add(value_of_term(m, misfit), ex_div(f, rate))), further_constraints_in_words(m),
      further_rates_in_words(m));
}

void put_optimality(page *out) {
  put_heading(&out->doc, "Optimality");
  put_step(&out->doc, "Perspective optimality",
           "Let %s. Feasible primal and dual points are optimal exactly when",
           meanings_in_words(out->model));
  put_formula(&out->doc, "%s", conditions_in_tex(out->model));
  put_sensitivity(out);
}

/* ---- Recovery ---- */

/* The derivative of a smooth function in one entry of its argument. */
static expr smooth_slope(const part *t, expr at) {
  const curve *c = &t->h->smooth->primal;
  expr name = is_bregman(t->h) ? transformed(entry_function(t), CONJUGATE) : entry_function(t);
  bool is_usual = !t->h->loss || has_one_formula(t->h->loss);
  expr slope = c->value && !has_cases(c->first) && is_usual
                   ? ex_replace(in_row(t, c->first), ENTRY, at)
                   : call_in_row(t, transformed(name, FIRST_DERIVATIVE), at);
  return is_bregman(t->h) ? ex_sub(slope, entry(data_letter(t->model), entry_index(t))) : slope;
}

/* At a finite end of its domain a function has more slopes than its derivative. */
static bool has_one_slope(const part *t) {
  const smooth *h = t->h->smooth;
  if (t->h->loss) /* some rows may close an end that is open in the others */
    return ex_is_infinite(h->primal.domain.lo) && ex_is_infinite(h->primal.domain.hi);
  return h && !t->h->corner && !t->h->of_moduli && !t->h->nonnegative &&
         ex_is_infinite(h->primal.limits.lo) && ex_is_infinite(h->primal.limits.hi);
}

/* The slope lies in the level times the subdifferential; entry by entry, where that says more. */
static const char *subgradient_in_tex(const part *t) {
  expr index = entry_index(t), at = entry(argument_letter(t), index),
       slope = entry(named_slope(t), index);
  expr level = ex_mul(ex_mul(t->scale, level_letter(t)), entry_weight(t));
  if (has_one_slope(t)) {
    double sign = ex_coefficient(slope);
    return constraint_in_tex(
        equal_to(ex_scale(sign, slope), ex_mul(level, ex_scale(sign, smooth_slope(t, at)))));
  }
  if (piecewise_of(t) && !t->h->nonnegative && !t->h->of_moduli)
    return pool_format(
        "%s \\in %s", tex(slope),
        tex(ex_mul(level, call(transformed(entry_function(t), SUBDIFFERENTIAL), at))));
  expr slopes = call(transformed(function_letter(t), SUBDIFFERENTIAL), argument_letter(t));
  return pool_format("%s \\in %s", tex(named_slope(t)), tex(ex_mul(level_letter(t), slopes)));
}

/* The operands of a maximum share its level, so their alignment is stated for the whole. */
static const char *subgradients_in_tex(model *m) {
  lines all = {0};
  for (const part *t = m->parts; t < m->parts + m->count; t++) {
    if (t->term->role == ROLE_BOUNDS)
      add_alignment_of_bounds(&all, t);
    else if (has_level(t->term) && !has_maximum(t->term->f))
      add_line(&all, "%s", subgradient_in_tex(t));
    else if (has_level(t->term) && is_first_of_term(t))
      add_line(&all, "%s", alignment_in_tex(m, t->term));
  }
  if (all.count <= 2)
    return joined(all, ", \\quad ");
  return pool_format("\\begin{array}{l} %s \\end{array}", joined(all, " \\\\ "));
}

static void put_rescaling(page *out) {
  model *m = out->model;
  const term *cost = objective_of(terms_of(m));
  expr point = letter(&m->letters, NULL, (wish){"X Z", UNKNOWN_VECTOR, .rows = length_of_x(m)});
  expr pairing = inner(point, pull_of_constraints(m)), weight = level_of_term(m, cost);
  expr size = objective_at(m, point);
  if (!is_all_gauges(cost->f)) {
    weight = letter(&m->letters, NULL, (wish){"T S", .kind = UNKNOWN_NUMBER});
    pairing = ex_add(pairing, ex_mul(weight, offset_of_cost(m)));
    size = ex_mul(weight, objective_at(m, ex_div(point, weight)));
  }
  put_step(&out->doc, "Rescaling",
           "The dual's objective%s is the greatest $%s$ over $%s \\le 1$. A saddle point of that "
           "form, which Chambolle-Pock finds, gives $x = %s / %s$.",
           is_direct(cost->f) ? "" : ", at the best multipliers of $f$,", tex(pairing), tex(size),
           tex(point), tex(weight));
}

static const char *activity_in_words(model *m) {
  term_list terms = terms_of(m);
  if (terms.count > 2)
    return "that meets primal activity and";
  return pool_format("with $%s = \\sigma$ and", tex(value_of_term(m, misfit_of(terms))));
}

static void put_support(page *out, const part *f) {
  expr z = multiplier_letter(f);
  const char *clipped =
      pool_format(", with $%s$ in place of $%s$", tex(ex_max(z, ex_number(0))), tex(z));
  put_prose(&out->doc, "The first says that %s%s. %s then a small problem in what remains of $x$.",
            pattern_in_tex(formulas_of(f->h->gauge)->alignment, gauge_at(f, OP_POLAR, z)),
            f->h->nonnegative ? clipped : "",
            out->model->count > 2 ? "The rest are" : "The second is");
}

void put_recovery(page *out) {
  model *m = out->model;
  const part *f = first_part(m, ROLE_COST);
  put_heading(&out->doc, "Recovering the primal solution");
  put_rescaling(out);
  put_step(&out->doc, "Alignment", "From a dual solution alone, $x$ is any feasible point %s",
           activity_in_words(m));
  put_formula(&out->doc, "%s", subgradients_in_tex(m));
  if (f->h->gauge && is_direct(f->atom) && !has_maximum(f->term->f))
    put_support(out, f);
}
