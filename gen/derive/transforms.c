/* One function, from its definition to its perspective-polar. */
#include "derive/sides.h"
#include "expr/tex.h"

static const char *indicators(lines constraints) {
  return constraints.count ? pool_format("\\iota(%s)", joined(constraints, ",\\, ")) : NULL;
}

static const char *sum_or_zero(const char *a, const char *b) {
  return a && b ? pool_format("%s + %s", a, b) : a ? a : b ? b : "0";
}

static const char *form_formula(conjugate_form form) {
  const char *sum = sum_or_zero(form.term, indicators(form.constraints));
  return form.auxiliary ? pool_format("\\min_%s \\left(%s\\right)", form.auxiliary, sum) : sum;
}

static const char *zone_slopes(const zone *z, const zone *before, const zone *after, expr r) {
  if (!ex_is(z->run, 0))
    return expr_in_tex(ex_add(z->s, ex_div(ex_mul(z->rise, ex_sub(r, z->r)), z->run)));
  bool open_above = !after || ex_is_infinite(z->end_s);
  return pool_format("%s, %s",
                     before ? pool_format("[%s", expr_in_tex(before->end_s)) : "(-\\infty",
                     open_above ? "\\infty)" : pool_format("%s]", expr_in_tex(z->end_s)));
}

static const char *zone_place(const zone *z, const zone *before, const zone *after, const char *r) {
  if (ex_is(z->run, 0))
    return pool_format("%s = %s", r, expr_in_tex(z->r));
  const char *from = before ? pool_format("%s %s ", expr_in_tex(before->end_r),
                                          ex_is(before->run, 0) ? "<" : "\\le")
                            : "";
  return pool_format("%s%s%s", from, r, after ? pool_format(" < %s", expr_in_tex(z->end_r)) : "");
}

static const char *subdifferential_formula(const piecewise *h, const char *r) {
  if (h->zone_count == 1 && !ex_is(h->zones->run, 0))
    return zone_slopes(h->zones, NULL, NULL, ex_variable(r));
  lines rows = {0};
  for (size_t k = 0; k < h->zone_count; k++) {
    const zone *z = &h->zones[k], *before = k ? z - 1 : NULL,
               *after = k + 1 < h->zone_count ? z + 1 : NULL;
    add_line(&rows, "{%s} & \\text{if } %s", zone_slopes(z, before, after, ex_variable(r)),
             zone_place(z, before, after, r));
  }
  return pool_format("\\begin{cases} %s \\end{cases}", joined(rows, " \\\\ "));
}

static expr ungrouped(expr e, void *context) {
  return e->kind == EX_GROUP ? ungrouped(e->args[0], context) : ex_map(e, ungrouped, context);
}

static void put_plq(document *out, const side *d) {
  const plq *h = d->h->plq;
  const piecewise *entry = piecewise_of(d);
  put_step(out, "Piecewise linear-quadratic", "Each %s contributes",
           h->block > 1 ? pool_format("block of %zu entries", h->block) : "entry");
  put_formula(out, "%s", supremum_formula(d));
  if (matrix_definitions(d).count > 0)
    put_formula(out, "%s", joined(matrix_definitions(d), ", \\quad "));
  if (!entry) {
    put_prose(
        out,
        h->entry_count
            ? "The block falls apart into single entries, whose kernels are closed forms."
            : "The kernels find this supremum, and the prox, by a small exact quadratic program.");
    return;
  }
  expr r = ex_variable(d->primal);
  put_step(out, "Supremum over an interval",
           "Each entry of $%s$ is at a bound or stationary, so for a single entry", d->u);
  put_formula(out, "%s(%s) = %s", d->term, d->primal, tex_at(entry->value, ENTRY, r));
  put_formula(out, "\\partial %s(%s) = %s", d->term, d->primal,
              subdifferential_formula(entry, d->primal));
  put_step(out, "Resolvent",
           "The prox, the solution of $q \\in %s + \\theta\\,\\partial %s(%s)$, is", d->primal,
           d->term, d->primal);
  expr prox = ex_replace(ungrouped(entry->prox, NULL), STEP, ex_variable("\\theta"));
  put_formula(out, "%s = %s", d->primal, tex_at(prox, POINT, ex_variable("q")));
}

static const char *interval_formula(const curve *c) {
  return pool_format("%c%s, %s%c", ex_is_infinite(c->limits.lo) ? '(' : '[',
                     expr_in_tex(c->domain.lo), expr_in_tex(c->domain.hi),
                     ex_is_infinite(c->limits.hi) ? ')' : ']');
}

static void put_limits(document *out, const curve *c, const char *name) {
  lines limits = {0};
  if (!ex_is_infinite(c->limits.lo))
    add_line(&limits, "%s(%s) = %s", name, expr_in_tex(c->domain.lo), expr_in_tex(c->limits.lo));
  if (!ex_is_infinite(c->limits.hi))
    add_line(&limits, "%s(%s) = %s", name, expr_in_tex(c->domain.hi), expr_in_tex(c->limits.hi));
  if (limits.count > 0)
    put_step(out, "Limit", "At the edge of the domain, $%s$.", joined(limits, "$ and $"));
}

static void put_smooth(document *out, const side *d) {
  const smooth *h = d->h->smooth;
  const curve *given = given_curve(h), *other = h->is_bregman ? &h->primal : &h->dual;
  const char *name = h->is_bregman ? "\\phi" : d->term;
  const char *t = h->is_bregman ? "t" : d->primal, *s = h->is_bregman ? d->primal : d->dual;
  expr at = ex_variable(t);
  put_step(out, "Differentiation", "For a number $%s \\in %s$,", t, interval_formula(given));
  put_formula(out, "%s(%s) = %s", name, t, tex_at(given->value, given->variable, at));
  put_formula(out, "%s'(%s) = %s", name, t, tex_at(given->first, given->variable, at));
  put_formula(out, "%s''(%s) = %s", name, t, tex_at(given->second, given->variable, at));
  put_limits(out, given, name);
  put_step(out, "Legendre transform",
           "The conjugate is $%s %s - %s(%s)$ at the $%s$ where $%s'(%s) = %s$. The limits of "
           "the slope give its domain, $%s \\in %s$. %s",
           s, t, name, t, t, name, t, s, s, interval_formula(other),
           other->value ? "Solving for that point gives"
                        : "No closed form was found, so the kernels solve that equation by a "
                          "safeguarded Newton method.");
  if (other->value)
    put_formula(out, "%s^\\ast(%s) = %s", name, s,
                tex_at(other->value, other->variable, ex_variable(s)));
  put_limits(out, other, pool_format("%s^\\ast", name));
}

static void put_calculus_rules(document *out, const side *d) {
  if (!ex_is(d->h->scale, 1))
    put_step(out, "Scaling",
             "Multiplying a function by $%s$ multiplies the level in the perspective of its "
             "conjugate by the same, and divides its polar.",
             expr_in_tex(d->h->scale));
  if (d->h->nonnegative)
    put_step(out, "Sign constraint",
             "With $%s \\ge 0$ added to a function that ignores signs, its conjugate "
             "sees only $\\max(%s, 0)$.",
             d->primal, d->dual);
}

static void put_gauge_transforms(document *out, const side *d) {
  lines walls = {0};
  const char *name = d->name, *z = d->dual, *polar = polar_formula(d, z, &walls);
  put_step(out, "Polar of a gauge",
           "The least $%s \\ge 0$ with $\\langle %s, %s \\rangle \\le %s\\,%s(%s)$ for all $%s$ is",
           d->level, z, d->primal, d->level, name, d->primal, d->primal);
  if (polar)
    put_formula(out, "%s^\\circ(%s) = %s", name, z, sum_or_zero(polar, indicators(walls)));
  else
    put_formula(out, "%s^\\circ(%s) = \\min \\lbrace %s \\ge 0 : %s \\text{ for some } %s \\rbrace",
                name, z, d->level,
                joined(conjugate_at(d, z, ex_variable(d->level)).constraints, ",\\, "), d->u);
  put_step(out, "Homogeneity",
           "The conjugate and the perspective-polar of a gauge follow from its polar:");
  put_formula(out,
              "%s^\\ast(%s) = \\iota(%s^\\circ(%s) \\le 1), \\quad %s^\\sharp(%s, %s) = "
              "%s^\\circ(%s) + \\iota(%s \\le 0)",
              name, z, name, z, name, z, d->offset, name, z, d->offset);
}

/* For a divergence, the argument of phi. */
static const char *divergence_note(const side *d, expr level) {
  level = ex_mul(d->h->scale, level);
  return is_bregman(d->h) ? pool_format(", \\quad q = %s + y", scaled(level, "b")) : "";
}

static conjugate_form whole_form(const side *d, expr level) {
  conjugate_form form = conjugate_at(d, is_bregman(d->h) ? "q" : d->dual, level);
  if (is_bregman(d->h))
    form.term = pool_format("%s - %s", form.term, scaled(ex_mul(d->h->scale, level), "\\beta"));
  return form;
}

static void put_perspective_polar(document *out, const side *d) {
  expr level = ex_variable(d->level);
  conjugate_form form = whole_form(d, level);
  lines conditions = {0}, walls = {0};
  add_line(&conditions, "%s \\le -%s", form.term, d->offset);
  add_lines(&conditions, form.constraints);
  put_step(out, "Level-set theorem",
           "For $%s \\ge 0$, $%s^\\sharp(%s, %s) \\le %s$ holds exactly when "
           "$%s\\,%s^\\ast(%s / %s) \\le -%s$, that is, when%s",
           d->level, d->name, d->dual, d->offset, d->level, d->level, d->name, d->dual, d->level,
           d->offset, form.auxiliary ? pool_format(" for some $%s$", form.auxiliary) : "");
  put_formula(out, "%s%s", joined(conditions, ", \\quad "), divergence_note(d, level));
  const char *polar = polar_formula(d, d->dual, &walls);
  if (!polar) {
    put_prose(out, "The least such $%s$ has no closed form, and the dual needs none.", d->level);
    return;
  }
  put_prose(out, "The least such $%s$ is", d->level);
  put_formula(out, "%s^\\sharp(%s, %s) = %s", d->name, d->dual, d->offset,
              sum_or_zero(polar, indicators(walls)));
}

static void put_conjugate(document *out, const side *d) {
  expr one = ex_number(1);
  if (is_bregman(d->h))
    put_step(out, "Conjugate of a tilted sum",
             "The linear term shifts the argument of $\\phi$. With $\\beta = \\sum_i \\phi(b_i)$,");
  else
    put_step(out, d->h->plq ? "Conjugate of a supremum" : "Conjugate of a sum", "Term by term,");
  put_formula(out, "%s^\\ast(%s) = %s%s", d->name, d->dual, form_formula(whole_form(d, one)),
              divergence_note(d, one));
}

void put_transforms(document *out, const side *d) {
  put_prose(out, "The spec gives `%s`:", function_in_lua(d->h));
  const char *wall = d->h->nonnegative ? pool_format("\\iota(%s \\ge 0)", d->primal) : NULL;
  put_formula(out, "%s(%s) = %s", d->name, d->primal,
              sum_or_zero(value_formula(d, d->primal), wall));
  if (d->h->plq)
    put_plq(out, d);
  if (d->h->smooth)
    put_smooth(out, d);
  put_calculus_rules(out, d);
  if (is_gauge(d->h)) {
    put_gauge_transforms(out, d);
    return;
  }
  put_conjugate(out, d);
  put_perspective_polar(out, d);
}
