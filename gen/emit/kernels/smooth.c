/* The two curves of a smooth sum, in forms that neither overflow nor cancel. */
#include "dual/entries.h"
#include "emit/kernels/families.h"
#include "expr/stable.h"
#include "expr/tex.h"

/* A pg_curve_kernel. */
static void print_pair(code *c, const char *name, expr variable, const char *const outputs[2],
                       expr a, expr b) {
  expr results[] = {share_cases(a), share_cases(b)}, both = ex_node(EX_SUM, "", 2, results);
  bool uses[] = {both->has_param, ex_contains(both, variable), ex_contains(both, DATUM)};
  code_begin_kernel(c, "void", name,
                    pool_format("size_t n, const pg_real *points, const pg_real *data, "
                                "pg_real *%s, pg_real *%s",
                                outputs[0], outputs[1]),
                    uses[0] && !c->row);
  code_unused(c, 3, (const char *[]){"h", "points", "data"}, uses);
  code_line(c, "PG_SIMD");
  code_line(c, "for (size_t i = 0; i < n; i++) {");
  if (uses[0] && c->row)
    code_line(c, "const %s params = %s_of(h, i);", c->row, c->row);
  if (uses[1])
    code_line(c, "const pg_real %s = points[i];", variable->name);
  if (uses[2])
    code_line(c, "const pg_real b = data[i];");
  code_declare(c, (expr_list){results, 2});
  for (size_t k = 0; k < 2; k++)
    code_line(c, "%s[i] = %s;", outputs[k], code_expr(c, results[k]));
  code_line(c, "}");
  code_line(c, "}");
  code_blank(c);
}

/* e less `tilt`, case by case. */
static expr tilted(expr e, expr tilt) {
  if (e->kind != EX_SELECT)
    return ex_sub(e, tilt);
  return ex_select(e->args[0], e->args[1], tilted(e->args[2], tilt), tilted(e->args[3], tilt));
}

/* The curve that the dual takes of an entry, with its derivatives. */
static curve dual_curve(const smooth *h) {
  entry_dual d = dual_of_smooth(h);
  curve f = {SLOPE, d.term, .domain = d.ends, .limits = d.limits, .inside = h->dual.inside};
  return f.value && differentiate(&f) ? f : h->dual;
}

/* The kernels of f(place) - tilt t, where the place depends on f's own variable t. */
static void print_curve(code *c, const curve *f, const char *side, expr place, expr tilt) {
  expr t = f->variable;
  facts known = {.given = c->spec->premises};
  known = assuming(assuming(known, ex_sub(place, f->domain.lo), true), ex_sub(f->domain.hi, place),
                   true);
  expr value = stabilise(known, tilted(ex_replace(f->cases, t, place), ex_mul(tilt, t)), t);
  expr first = stabilise(known, tilted(ex_replace(f->first, t, place), tilt), t);
  expr second = stabilise(known, ex_replace(f->second, t, place), t);
  print_pair(c, pool_format("%s_heights", side), t, (const char *[]){"value", "magnitude"}, value,
             refine(known, magnitude(value)));
  print_pair(c, pool_format("%s_slopes", side), t, (const char *[]){"first", "second"}, first,
             second);
}

static void describe_curve(code *c, const curve *f, const char *side) {
  if (f->value) {
    code_line(c, "form->%s.heights = %s_%s_heights;", side, c->role, side);
    code_line(c, "form->%s.slopes = %s_%s_slopes;", side, c->role, side);
  }
  const char *fields[] = {"lo", "hi", "at_lo", "at_hi"};
  const expr values[] = {f->domain.lo, f->domain.hi, f->limits.lo, f->limits.hi};
  for (size_t k = 0; k < 4; k++)
    code_line(c, "form->%s.%s = %s;", side, fields[k], code_expr(c, values[k]));
}

static bool ends_have_param(const curve *f) {
  return any_has_param((expr[]){f->domain.lo, f->domain.hi, f->limits.lo, f->limits.hi}, 4);
}

static void print_description(code *c, const smooth *h, const curve *dual) {
  bool needs_params = ends_have_param(&h->primal) || ends_have_param(dual);
  code_head_constraint(c,
                       "form->dual has its ends at the level 1, which give the runtime the polar.");
  code_begin_kernel(c, "void", "describe", "pg_smooth_form *form", needs_params);
  if (!needs_params)
    code_line(c, "(void)h;");
  describe_curve(c, &h->primal, "primal");
  describe_curve(c, dual, "dual");
  bool takes_labels = ex_is(h->dual.domain.lo, 0) && ex_is(h->dual.domain.hi, 1);
  const char *advice = takes_labels ? "; for labels of -1 and 1, write 0 in place of -1" : "";
  if (h->is_bregman)
    code_line(c, "form->b_message = %s;",
              code_string(pool_format("%s%s", domain_in_words(&h->dual), advice)));
  if (h->may_be_flat)
    code_line(c, "form->may_be_flat = true;");
  if (h->convexity_sampled && given_curve(h)->second->has_param)
    code_line(c, "form->needs_sampling = true;");
  code_line(c, "}");
  code_blank(c);
}

void print_smooth(code *c, const smooth *h) {
  entry_dual d = dual_of_smooth(h);
  curve dual = dual_curve(h);
  if (h->primal.value) {
    code_comment(c, "%s%s", h->is_bregman ? "phi*(r) - b r and its derivatives, where\n" : "",
                 equation_in_ascii(h->is_bregman ? "\\phi^\\ast(r)" : "h(r)", h->primal.value));
    print_curve(c, &h->primal, "primal", ENTRY, d.shift);
  }
  if (dual.value) {
    code_head_sum(
        c, pool_format("At the level 1, an entry takes %s\n%s",
                       h->is_bregman ? "phi(b + s), where" : "h*(s), where",
                       equation_in_ascii(h->is_bregman ? "\\phi(s)" : "h^\\ast(s)", dual.value)));
    print_curve(c, &dual, "dual", place_of_slope(d, SLOPE, ex_number(1), DATUM), ex_number(0));
  }
  if (!h->primal.value || !dual.value)
    code_comment(c, "The conjugate has no closed form, so the runtime solves for it.");
  print_description(c, h, &dual);
}

void print_corner(code *c, const corner *h) {
  bool needs_params = h->slopes.lo->has_param || h->slopes.hi->has_param;
  code_comment(c, "Each entry adds a corner to that: %s.", expr_in_ascii(corner_at(h, ENTRY)));
  code_begin_kernel(c, "pg_piece", "corner", "size_t k", needs_params);
  code_unused(c, 2, (const char *[]){"h", "k"}, (bool[]){needs_params, false});
  code_line(c, "return (pg_piece){.lo = %s, .hi = %s, .gain = 1};", code_expr(c, h->slopes.lo),
            code_expr(c, h->slopes.hi));
  code_line(c, "}");
  code_blank(c);
}

void construct_smooth(code *c) {
  code_line(c, "pg_smooth(h, %s_describe);", c->role);
}
