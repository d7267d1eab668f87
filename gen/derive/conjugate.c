/* Conjugates, their perspectives, and polars. Two rules apply to every family: the conjugate of
 * c h is the perspective of h* at c, and with x >= 0 a function that ignores signs sees only the
 * positive part of z. */
#include "derive/sides.h"
#include "expr/algebra.h"
#include "expr/tex.h"

#include <string.h>

static const char *dual_vector(const side *d, const char *z) {
  return d->h->nonnegative ? pool_format("\\max(%s, 0)", z) : z;
}

static expr dual_entry(const side *d, const char *z) {
  return d->h->nonnegative ? ex_max(entry_of(z), ex_number(0)) : entry_of(z);
}

static const char *dual_part(const side *d, const char *z) {
  const char *entry = entry_of(dual_vector(d, z))->name;
  return pool_format("%.*s%s", (int)strlen(entry) - 1, entry, part_index(d));
}

/* max(max(z, 0) - k, 0) is max(z - k, 0) for a k >= 0. */
static expr without_inner_max(expr e, void *context) {
  const side *d = context;
  e = ex_map(e, without_inner_max, context);
  if (e->kind != EX_MAX || !ex_is(e->args[0], 0))
    return e;
  expr_list terms = ex_terms(e->args[1]);
  for (size_t k = 0; k < terms.count; k++) {
    expr inner = terms.at[k], cut = ex_sub(inner, e->args[1]);
    if (inner->kind == EX_MAX && ex_is(inner->args[0], 0) &&
        is_nonnegative(assuming(d->known, ex_variable(d->level), false), cut))
      return ex_max(e->args[0], ex_sub(inner->args[1], cut));
  }
  return e;
}

expr entry_perspective(const side *d, expr z, expr level) {
  expr conjugate = d->h->smooth ? d->h->smooth->dual.value : piecewise_of(d)->conjugate;
  if (!conjugate)
    return NULL;
  expr scale = ex_variable("level");
  expr lifted = ex_replace(perspective(conjugate, SLOPE, scale), scale, level);
  return without_inner_max(ex_replace(lifted, SLOPE, z), (void *)d);
}

/* Where params can make a quadratic term vanish, the convention on quotients gives the domain. */
static range usual_dual_domain(const piecewise *h) {
  range ends = h->dual_domain;
  return (range){ends.lo->kind == EX_SELECT ? ends.lo->args[2] : ends.lo,
                 ends.hi->kind == EX_SELECT ? ends.hi->args[2] : ends.hi};
}

static conjugate_form entrywise_form(const side *d, const char *z, expr level) {
  conjugate_form form = {0};
  expr entry = dual_entry(d, z), term = entry_perspective(d, entry, level);
  if (!term) {
    const char *at = expr_in_tex(ex_div(entry, level));
    form.term = scaled(level, pool_format("\\sum_i %s^\\ast\\left(%s\\right)", d->term, at));
  } else if (!ex_is(term, 0)) {
    form.term = sum_of(term);
  }
  if (d->h->smooth)
    add_bounds(&form.constraints, entry, d->h->smooth->dual.domain, d->h->smooth->dual.limits,
               level);
  else
    add_bounds(&form.constraints, entry, usual_dual_domain(piecewise_of(d)), (range){0}, level);
  return form;
}

static conjugate_form block_form(const side *d, const char *z, expr level) {
  const plq *h = d->h->plq;
  const char *index = part_index(d), *tag = d->tag, *u = dual_part(d, z);
  conjugate_form form = {0};
  if (!h->has_identity_B) {
    form.auxiliary = d->u;
    add_line(&form.constraints, "B%s^\\top %s_%s = %s", tag, d->u, index, u);
    u = pool_format("%s_%s", d->u, index);
  }
  if (h->W.rows > 0)
    add_line(&form.constraints, "W%s %s \\le %s", tag, u, scaled(level, pool_format("w%s", tag)));
  const char *quadratic =
      pool_format("\\frac{\\lVert L%s %s \\rVert^2}{%s}", tag, u, expr_in_tex(ex_scale(2, level)));
  const char *linear = pool_format("\\langle o%s, %s \\rangle", tag, u);
  if (h->has_curvature && h->has_offset)
    form.term = pool_format("\\sum_%s \\left(%s - %s\\right)", index, quadratic, linear);
  else if (h->has_curvature)
    form.term = pool_format("\\sum_%s %s", index, quadratic);
  else if (h->has_offset)
    form.term = pool_format("\\sum_%s \\langle -o%s, %s \\rangle", index, tag, u);
  return form;
}

static const char *gauge_polar(const side *d, const char *z) {
  return gauge_formula(d, formulas_of(d->h->gauge)->polar, dual_vector(d, z), "");
}

conjugate_form conjugate_at(const side *d, const char *z, expr level) {
  level = ex_mul(d->h->scale, level);
  if (!d->h->gauge)
    return d->h->smooth || piecewise_of(d) ? entrywise_form(d, z, level) : block_form(d, z, level);
  conjugate_form form = {0};
  add_line(&form.constraints, "%s \\le %s", gauge_polar(d, z), expr_in_tex(level));
  return form;
}

/* The perspective of a PLQ conjugate is linear + weight * squares / (2 level), so that it is at
 * most -offset when the level is at least weight * squares / (2 (-offset - linear)). */
static void add_quadratic_bound(lines *parts, lines *walls, const side *d, expr weight,
                                const char *squares, const char *linear) {
  if (linear)
    add_line(walls, "%s \\le -%s", linear, d->offset);
  else if (!is_gauge(d->h))
    add_line(walls, "%s \\le 0", d->offset);
  const char *room =
      linear ? pool_format("\\,(%s + %s)", d->offset, linear) : pool_format(" %s", d->offset);
  if (!ex_is(weight, 0))
    add_line(parts, "\\frac{%s}{-2%s}", scaled(weight, squares), room);
}

static const char *share_of(expr entry, expr end) {
  if (ex_is_infinite(end) || ex_is(end, 0))
    return NULL;
  if (ex_is(end, 1))
    return expr_in_tex(entry);
  return pool_format("\\frac{%s}{%s}", expr_in_tex(entry), expr_in_tex(end));
}

/* The least level at which every entry is within the ends that are neither 0 nor infinite. */
static void add_domain_gauge(lines *parts, expr entry, range ends) {
  const char *above = share_of(entry, ends.hi), *below = share_of(ex_neg(entry), ex_neg(ends.lo));
  if (above && ends.lo == ex_neg(ends.hi))
    add_line(parts, "\\max_i %s", share_of(ex_abs(entry), ends.hi));
  else if (above || below)
    add_line(parts, "\\max_i \\max\\left(%s, %s\\right)", above ? above : below,
             above && below ? below : "0");
}

static bool add_entrywise_parts(lines *parts, lines *walls, const side *d, const char *z) {
  expr entry = dual_entry(d, z), level = ex_variable(d->level), zero = ex_number(0);
  expr term = entry_perspective(d, entry, level);
  if (!term)
    return false;
  expr linear = ex_terms_without(term, level), quadratic = ex_mul(ex_sub(term, linear), level);
  if (ex_contains(quadratic, level))
    return false;
  range ends = d->h->smooth ? d->h->smooth->dual.domain : usual_dual_domain(piecewise_of(d));
  add_domain_gauge(parts, entry, ends);
  if (ends.lo == zero || ends.hi == zero)
    add_line(walls, "%s %s 0", expr_in_tex(entry),
             ends.lo != zero   ? "\\le"
             : ends.hi != zero ? "\\ge"
                               : "=");
  expr weight = ex_factors_without(quadratic, entry_of(z));
  add_quadratic_bound(parts, walls, d, ex_scale(2, weight), sum_of(ex_div(quadratic, weight)),
                      linear == zero ? NULL : sum_of(linear));
  return true;
}

static bool add_block_parts(lines *parts, lines *walls, const side *d, const char *z) {
  const plq *h = d->h->plq;
  const char *index = part_index(d), *tag = d->tag, *u = dual_part(d, z);
  if (!h->has_identity_B)
    return false;
  if (h->W.rows > 0)
    add_line(parts, "\\max_{%s, k} \\frac{\\max((W%s %s)_k, 0)}{%s_k}", index, tag, u,
             *tag ? pool_format("(w%s)", tag) : "w");
  const char *quadratic = pool_format("\\sum_%s \\lVert L%s %s \\rVert^2", index, tag, u);
  const char *linear = pool_format("\\sum_%s \\langle -o%s, %s \\rangle", index, tag, u);
  add_quadratic_bound(parts, walls, d, ex_number(h->has_curvature), quadratic,
                      h->has_offset ? linear : NULL);
  return true;
}

const char *polar_formula(const side *d, const char *z, lines *walls) {
  lines parts = {0};
  if (d->h->gauge)
    add_line(&parts, "%s", gauge_polar(d, z));
  else if (is_bregman(d->h) ||
           !(d->h->smooth || piecewise_of(d) ? add_entrywise_parts : add_block_parts)(&parts, walls,
                                                                                      d, z))
    return NULL;
  if (parts.count == 0)
    return "0";
  const char *all =
      parts.count > 1 ? pool_format("\\max\\left(%s\\right)", joined(parts, ", ")) : parts.at[0];
  return ex_is(d->h->scale, 1) ? all : pool_format("\\frac{%s}{%s}", all, expr_in_tex(d->h->scale));
}
