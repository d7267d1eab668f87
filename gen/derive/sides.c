#include "derive/sides.h"

#include "expr/tex.h"

#include <string.h>

static bool both_are_plq(const spec *s) {
  return s->objective->plq && s->constraint->plq;
}

side objective_side(const spec *s) {
  return (side){.h = s->objective,
                .known = {.given = s->premises},
                .name = "f",
                .term = "\\psi",
                .primal = "x",
                .dual = "z",
                .offset = "\\alpha",
                .level = "\\lambda",
                .u = "s",
                .data = "\\omega",
                .epigraph = "\\zeta",
                .tag = both_are_plq(s) ? "_f" : ""};
}

side constraint_side(const spec *s) {
  return (side){.h = s->constraint,
                .known = {.given = s->premises},
                .name = "g",
                .term = "\\rho",
                .primal = is_bregman(s->constraint) ? "v" : "r",
                .dual = "y",
                .offset = "\\mu",
                .level = "\\xi",
                .u = "u",
                .data = "\\chi",
                .epigraph = "t",
                .tag = both_are_plq(s) ? "_g" : ""};
}

void add_line(lines *l, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  l->at = pool_grow(l->at, l->count, sizeof format);
  l->at[l->count++] = pool_vformat(format, arguments);
  va_end(arguments);
}

void add_lines(lines *l, lines more) {
  for (size_t k = 0; k < more.count; k++)
    add_line(l, "%s", more.at[k]);
}

const char *joined(lines l, const char *separator) {
  text out = {0};
  for (size_t k = 0; k < l.count; k++)
    text_format(&out, "%s%s", k ? separator : "", l.at[k]);
  return pool_take(&out);
}

static const char *as_one_symbol(const char *vector) {
  return strchr(vector, ' ') ? pool_format("(%s)", vector) : vector;
}

expr entry_of(const char *vector) {
  return ex_variable(pool_format("%s_i", as_one_symbol(vector)));
}

const char *tex_at(expr e, expr variable, expr at) {
  return expr_in_tex(ex_replace(e, variable, at));
}

const char *sum_of(expr e) {
  return pool_format("\\sum_i %s", factor_in_tex(e));
}

const char *scaled(expr factor, const char *formula) {
  return ex_is(factor, 1) ? formula : pool_format("%s\\,%s", factor_in_tex(factor), formula);
}

const char *gauge_formula(const side *d, const char *pattern, const char *argument,
                          const char *bound) {
  const char *data = d->h->gauge->vector ? name_in_tex(d->h->gauge->vector) : d->data;
  text out = {0};
  for (const char *at = pattern; *at; at++) {
    bool is_bare =
        *at == '#' && at - pattern >= 5 && strncmp(at - 5, "Vert", 4) == 0 && at[1] == ' ';
    if (*at == '#')
      text_add(&out, is_bare ? argument : as_one_symbol(argument));
    else if (*at == '@' || *at == '?')
      text_add(&out, *at == '@' ? data : bound);
    else
      text_add_bytes(&out, at, 1);
  }
  return pool_take(&out);
}

const piecewise *piecewise_of(const side *d) {
  return d->h->plq && d->h->plq->entry_count == 1 ? d->h->plq->entries : NULL;
}

const char *part_index(const side *d) {
  return d->h->plq && d->h->plq->block > 1 ? "J" : "i";
}

static const char *relation(expr limit) {
  return limit && ex_is_infinite(limit) ? "<" : "\\le";
}

void add_bounds(lines *l, expr e, range ends, range limits, expr level) {
  const char *lo = expr_in_tex(ex_mul(ends.lo, level)), *hi = expr_in_tex(ex_mul(ends.hi, level));
  const char *below = relation(limits.lo), *above = relation(limits.hi), *tex = expr_in_tex(e);
  bool has_lo = !ex_is_infinite(ends.lo) && e->kind != EX_MAX, has_hi = !ex_is_infinite(ends.hi);
  if (has_lo && has_hi && ends.lo == ends.hi)
    add_line(l, "%s = %s", tex, hi);
  else if (has_lo && has_hi && ends.lo == ex_neg(ends.hi) && strcmp(below, above) == 0)
    add_line(l, "\\lvert %s \\rvert %s %s", tex, above, hi);
  else if (has_lo && has_hi)
    add_line(l, "%s %s %s %s %s", lo, below, tex, above, hi);
  else if (has_hi)
    add_line(l, "%s %s %s", tex, above, hi);
  else if (has_lo)
    add_line(l, "%s %s %s", tex, *below == '<' ? ">" : "\\ge", lo);
}
