/* Kernels for a PLQ function that is a sum over entries: a few scalar functions printed from the
 * derivation, and loops over them that have no branches. */
#include "dual/entries.h"
#include "emit/kernels/families.h"
#include "expr/tex.h"

/* The function of one entry of each block, or of all entries. */
typedef struct lane {
  const piecewise *h;
  const char *prefix; /* of its scalar functions */
  const char *loop;
  const char *place; /* for comments */
} lane;

static lane lane_of(const code *c, const plq *h, size_t j) {
  if (h->entry_count == 1)
    return (lane){h->entries, c->role, "for (size_t i = 0; i < h->size; i++)", "an entry"};
  return (lane){&h->entries[j], pool_format("%s_entry%zu", c->role, j + 1),
                pool_format("for (size_t i = %zu; i < h->size; i += %zu)", j, h->block),
                pool_format("entry %zu of a block", j + 1)};
}

static bool any_lane(const plq *h, bool (*test)(const piecewise *)) {
  bool found = false;
  for (size_t j = 0; j < h->entry_count; j++)
    found |= test(&h->entries[j]);
  return found;
}

static const char *params_for(expr e) {
  return e->has_param ? "params, " : "";
}

static void begin_scalar(code *c, lane l, const char *name, expr e, const char *arguments) {
  code_line(c, "PG_INLINE pg_real %s_%s(%s%s) {", l.prefix, name,
            e->has_param ? pool_format("%s_params params, ", c->spec->name) : "", arguments);
}

static void end_with(code *c, const char *result) {
  code_line(c, "return %s;", result);
  code_line(c, "}");
  code_blank(c);
}

static void print_scalar(code *c, lane l, const char *name, expr e, expr variable) {
  begin_scalar(c, l, name, e, pool_format("pg_real %s", variable->name));
  code_unused(c, 1, &variable->name, (bool[]){ex_contains(e, variable)});
  code_declare(c, (expr_list){&e, 1});
  end_with(c, code_expr(c, e));
}

static expr prox_and_slope(const piecewise *h) {
  return ex_node(EX_SUM, "", 2, (expr[]){h->prox, h->prox_slope});
}

static void print_scalars(code *c, lane l, bool is_gauge) {
  code_comment(c, "The term of %s:\n%s", l.place, equation_in_ascii("h(r)", l.h->value));
  print_scalar(c, l, "term", l.h->value, ENTRY);
  if (!is_gauge) {
    code_comment(c, "%s", equation_in_ascii("h^\\ast(s)", as_printed(dual_of_piecewise(l.h)).term));
    print_scalar(c, l, "term_conjugate", dual_of_piecewise(l.h).term, SLOPE);
  }
  code_comment(c, "The r with p in r + theta dh(r), and its slope in p.");
  expr both = prox_and_slope(l.h);
  begin_scalar(c, l, "term_prox", both, "pg_real theta, pg_real p, pg_real *slope");
  code_unused(c, 2, (const char *[]){"theta", "p"},
              (bool[]){ex_contains(both, STEP), ex_contains(both, POINT)});
  code_declare(c, (expr_list){(expr[]){l.h->prox_slope, l.h->prox}, 2});
  code_line(c, "*slope = %s;", code_expr(c, l.h->prox_slope));
  end_with(c, code_expr(c, l.h->prox));
}

static bool value_has_param(const piecewise *h) {
  return h->value->has_param;
}

static bool conjugate_has_param(const piecewise *h) {
  return dual_of_piecewise(h).term->has_param;
}

static bool prox_has_param(const piecewise *h) {
  return h->value->has_param || prox_and_slope(h)->has_param;
}

static void print_stretches(code *c, const char *call) {
  code_line(c, "for (size_t first = 0; first < h->size; first += PG_STRETCH) {");
  code_line(c, "const size_t end = pg_fewer(first + PG_STRETCH, h->size);");
  code_line(c, "pg_real part = 0;");
  code_line(c, "PG_SIMD_SUM(part)");
  code_line(c, "for (size_t i = first; i < end; i++)");
  code_line(c, "part += %s;", call);
  code_line(c, "pg_add_to_tally(&total, part);");
  code_line(c, "}");
}

static void print_total(code *c, const plq *h, bool of_conjugate) {
  const char *array = of_conjugate ? "s" : "x";
  if (of_conjugate)
    code_head_sum(c, "This is its value at the level 1, for the slope s.");
  code_begin_kernel(c, "pg_real", of_conjugate ? "conjugate" : "value",
                    pool_format("const pg_real *%s", array),
                    any_lane(h, of_conjugate ? conjugate_has_param : value_has_param));
  code_line(c, "pg_tally total = {0, 0};");
  for (size_t j = 0; j < h->entry_count; j++) {
    lane l = lane_of(c, h, j);
    const char *call =
        pool_format("%s_term%s(%s%s[i])", l.prefix, of_conjugate ? "_conjugate" : "",
                    params_for(of_conjugate ? dual_of_piecewise(l.h).term : l.h->value), array);
    if (h->entry_count == 1) {
      print_stretches(c, call);
    } else {
      code_line(c, "%s", l.loop);
      code_line(c, "pg_add_to_tally(&total, %s);", call);
    }
  }
  end_with(c, "pg_total_of(total)");
}

static void print_prox_loops(code *c, const plq *h, const char *step) {
  for (size_t j = 0; j < h->entry_count; j++) {
    lane l = lane_of(c, h, j);
    code_line(c, "PG_SIMD_SUM(total)");
    code_line(c, "%s {", l.loop);
    code_line(c, "x[i] = %s_term_prox(%s%s, p[i], &slope[i]);", l.prefix,
              params_for(prox_and_slope(l.h)), step);
    code_line(c, "total += %s_term(%sx[i]);", l.prefix, params_for(l.h->value));
    code_line(c, "}");
  }
}

static void print_prox(code *c, const plq *h) {
  code_begin_kernel(c, "pg_real", "prox", "const pg_prox *at", any_lane(h, prox_has_param));
  code_line(c, "const pg_real theta = at->theta, *metric = at->metric, *p = at->p;");
  code_line(c, "pg_real *x = at->x, *slope = at->slope, total = 0;");
  code_line(c, "if (metric) {");
  print_prox_loops(c, h, "theta * metric[i]");
  code_line(c, "} else {");
  print_prox_loops(c, h, "theta");
  code_line(c, "}");
  end_with(c, "total");
}

static bool range_has_param(range r) {
  return r.lo->has_param || r.hi->has_param;
}

static bool minimizers_have_param(const piecewise *h) {
  return range_has_param(h->minimizers);
}

/* Declares the ends of a lane's range, and returns the suffix of their names. */
static const char *declare_ends(code *c, const plq *h, size_t j, range ends) {
  const char *suffix = h->entry_count > 1 ? pool_format("%zu", j + 1) : "";
  code_line(c, "const pg_real lo%s = %s, hi%s = %s;", suffix, code_expr(c, ends.lo), suffix,
            code_expr(c, ends.hi));
  return suffix;
}

static void print_minimizer(code *c, const plq *h) {
  code_begin_kernel(c, "pg_real", "minimizer", "const pg_prox *at",
                    any_lane(h, minimizers_have_param));
  for (size_t j = 0; j < h->entry_count; j++) {
    range best = h->entries[j].minimizers;
    const char *k = best.lo == best.hi ? NULL : declare_ends(c, h, j, best);
    code_line(c, "%s {", lane_of(c, h, j).loop);
    code_line(c, "at->x[i] = %s;",
              k ? pool_format("pg_clamp(at->p[i], lo%s, hi%s)", k, k) : code_expr(c, best.lo));
    code_line(c, "at->slope[i] = %s;",
              k ? pool_format("at->p[i] > lo%s && at->p[i] < hi%s ? 1 : 0", k, k) : "0");
    code_line(c, "}");
  }
  end_with(c, pool_format("%s_value(h, at->x)", c->role));
}

static range walls_of(const code *c, const piecewise *h, bool dual) {
  return dual ? cone_of((facts){.given = c->spec->premises}, dual_of_piecewise(h)) : h->domain;
}

static bool is_everything(range r) {
  return ex_is_infinite(r.lo) && ex_is_infinite(r.hi);
}

static bool has_walls(const code *c, const plq *h, bool dual) {
  bool found = false;
  for (size_t j = 0; j < h->entry_count; j++)
    found |= !is_everything(walls_of(c, &h->entries[j], dual));
  return found;
}

static void print_clip(code *c, const plq *h, bool dual) {
  bool needs_params = false;
  for (size_t j = 0; j < h->entry_count; j++)
    needs_params |= range_has_param(walls_of(c, &h->entries[j], dual));
  const char *array = dual ? "s" : "x";
  if (dual)
    code_head_constraint(c, "This moves the slope s to where some level meets it.");
  code_begin_kernel(c, "void", dual ? "clip_dual" : "clip", pool_format("pg_real *%s", array),
                    needs_params);
  for (size_t j = 0; j < h->entry_count; j++) {
    range walls = walls_of(c, &h->entries[j], dual);
    if (is_everything(walls))
      continue;
    const char *k = declare_ends(c, h, j, walls);
    code_line(c, "%s", lane_of(c, h, j).loop);
    code_line(c, "%s[i] = pg_clamp(%s[i], lo%s, hi%s);", array, array, k, k);
  }
  code_line(c, "}");
  code_blank(c);
}

/* One side of a lane's bounds in the dual: the greatest `entry` goes into `distance`. */
typedef struct side {
  const char *loop, *entry;
  expr distance, level;
} side;

/* Above for a positive sign, below for a negative one, and both at once for 0. */
static side side_of(const code *c, const plq *h, size_t j, int sign) {
  static const char *const names[] = {"below", "largest", "above"};
  static const char *const entries[] = {"-s[i]", "pg_abs(s[i])", "s[i]"};
  const char *suffix = h->entry_count > 1 ? pool_format("%zu", j + 1) : "";
  expr distance = ex_variable(pool_format("%s%s", names[sign + 1], suffix));
  expr room = room_of(dual_of_piecewise(&h->entries[j]), sign < 0 ? -1 : 1);
  return (side){lane_of(c, h, j).loop, entries[sign + 1], distance,
                level_for((facts){.given = c->spec->premises}, distance, room)};
}

/* Those that ask for a level. There is room for two a lane. */
static size_t find_sides(const code *c, const plq *h, side *sides) {
  size_t count = 0;
  for (size_t j = 0; j < h->entry_count; j++) {
    entry_dual d = dual_of_piecewise(&h->entries[j]);
    bool is_balanced = room_of(d, -1) == room_of(d, 1);
    for (int sign = 1; sign >= -1; sign--) {
      if ((sign == 0) != is_balanced)
        continue;
      sides[count] = side_of(c, h, j, sign);
      count += !ex_is(sides[count].level, 0);
    }
  }
  return count;
}

static void print_polar(code *c, const plq *h) {
  side *sides = pool_allocate(2 * h->entry_count, sizeof *sides);
  size_t count = find_sides(c, h, sides);
  expr polar = count > 0 ? sides->level : ex_number(0);
  for (size_t k = 1; k < count; k++)
    polar = ex_max(polar, sides[k].level);
  code_head_constraint(c, "This is the least level that the slope s needs.");
  code_begin_kernel(c, "pg_real", "polar", "const pg_real *s", polar->has_param);
  if (count == 0)
    code_line(c, "(void)h, (void)s;");
  for (const side *e = sides; e < sides + count; e++) {
    code_line(c, "pg_real %s = 0;", e->distance->name);
    code_line(c, "PG_SIMD_MAX(%s)", e->distance->name);
    code_line(c, "%s", e->loop);
    code_line(c, "%s = pg_max(%s, %s);", e->distance->name, e->entry, e->distance->name);
  }
  end_with(c, code_expr(c, polar));
}

void print_closed_forms(code *c, const plq *h) {
  for (size_t j = 0; j < h->entry_count; j++)
    print_scalars(c, lane_of(c, h, j), h->is_gauge);
  print_total(c, h, false);
  if (!h->is_gauge)
    print_total(c, h, true);
  print_prox(c, h);
  print_minimizer(c, h);
  print_polar(c, h);
  for (int dual = 0; dual <= 1; dual++)
    if (has_walls(c, h, dual))
      print_clip(c, h, dual);
}

void install_closed_forms(code *c, const plq *h) {
  const char *kernels[] = {"value",     "prox", "minimizer", "polar",
                           "conjugate", "clip", "clip_dual", "rotate"};
  const bool present[] = {
      true, true, true, true, !h->is_gauge, has_walls(c, h, false), has_walls(c, h, true), false};
  for (size_t k = 0; k < sizeof present; k++)
    if (present[k])
      code_line(c, "h->kernels.%s = %s_%s;", kernels[k], c->role, kernels[k]);
    else if (!is_in_pieces(h))
      code_line(c, "h->kernels.%s = NULL;", kernels[k]);
}
