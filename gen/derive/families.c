/* What is derived for one entry or block, from the same expressions as the kernels. */
#include "derive/page.h"
#include "dual/entries.h"
#include "dual/primal.h"
#include "expr/algebra.h"

/* ---- Piecewise linear-quadratic functions ---- */

/* A zone of the subdifferential, between its neighbours. Either of those may be NULL. */
typedef struct zone_in_chain {
  const zone *before, *own, *after;
} zone_in_chain;

static bool is_kink(const zone *z) {
  return ex_is(z->run, 0);
}

static const char *zone_slopes(zone_in_chain c, expr r) {
  const zone *z = c.own;
  if (!is_kink(z))
    return tex(ex_add(z->s, ex_div(ex_mul(z->rise, ex_sub(r, z->r)), z->run)));
  bool open_above = !c.after || ex_is_infinite(z->end_s);
  return pool_format("%s, %s", c.before ? pool_format("[%s", tex(c.before->end_s)) : "(-\\infty",
                     open_above ? "\\infty)" : pool_format("%s]", tex(z->end_s)));
}

static constraint zone_place(zone_in_chain c, expr r) {
  if (is_kink(c.own))
    return equal_to(r, c.own->r);
  return (constraint){c.before ? c.before->end_r : NULL, r, c.after ? c.own->end_r : NULL,
                      c.before && is_kink(c.before), true};
}

static const char *subdifferential_in_tex(const piecewise *h, expr r) {
  if (h->zone_count == 1 && !is_kink(h->zones))
    return zone_slopes((zone_in_chain){.own = h->zones}, r);
  lines rows = {0};
  for (size_t k = 0; k < h->zone_count; k++) {
    const zone *z = &h->zones[k];
    zone_in_chain c = {k > 0 ? z - 1 : NULL, z, k + 1 < h->zone_count ? z + 1 : NULL};
    add_line(&rows, "{%s} & \\text{if } %s", zone_slopes(c, r),
             constraint_in_tex(zone_place(c, r)));
  }
  return pool_format("\\begin{cases} %s \\end{cases}", joined(rows, " \\\\ "));
}

static expr ungrouped(expr e, void *context) {
  return e->kind == EX_GROUP ? ungrouped(e->args[0], context) : ex_map(e, ungrouped, context);
}

static void put_piecewise(page *out, const part *t) {
  const piecewise *h = piecewise_of(t);
  alphabet *letters = &t->model->letters;
  expr name = entry_function(t), r = point_letter(t->model);
  expr step = letter(letters, NULL, (wish){"theta kappa", .kind = GIVEN_NUMBER});
  expr point = letter(letters, NULL, (wish){"a c d", .kind = UNKNOWN_NUMBER});
  expr slopes = call(transformed(name, SUBDIFFERENTIAL), r);
  program value = {.objective = ex_replace(h->value, ENTRY, r)};
  add_bounds(&value.constraints, r, h->domain, (range){0}, ex_number(1));
  put_step(&out->doc, "Supremum over an interval",
           "Each entry of $%s$ is at a bound or stationary, so for a number $%s$",
           tex(letters_of_plq(t).u), tex(r));
  put_equation(out, call(name, r), extended_value_in_tex(&value));
  put_equation(out, slopes, subdifferential_in_tex(h, r));
  expr conjugate = as_printed(dual_of_piecewise(h)).term;
  if (has_cases(conjugate)) {
    expr s = tangent_letter(t->model);
    put_step(&out->doc, "Mirror image",
             "Exchanging the axes of that graph gives the conjugate on its domain,");
    put_equation(out, call(transformed(name, CONJUGATE), s), tex(ex_replace(conjugate, SLOPE, s)));
  }
  put_step(&out->doc, "Resolvent",
           "The prox at $%s$ with the step $%s$, which solves $%s \\in %s$, is", tex(point),
           tex(step), tex(point), tex(ex_add(r, ex_mul(step, slopes))));
  put_equation(out, r,
               tex(ex_replace(ex_replace(ungrouped(h->prox, NULL), STEP, step), POINT, point)));
}

static void put_plq(page *out, const part *t) {
  const plq *h = t->h->plq;
  program tables = {0};
  lines shown = {0};
  put_step(&out->doc, "Piecewise linear-quadratic", "Each %s $%s$ contributes",
           h->block > 1 ? "block" : "entry", tex(point_letter(t->model)));
  put_formula(&out->doc, "%s", definition_in_tex(plq_supremum(t)));
  define_tables(&tables, t);
  for (size_t k = 0; k < tables.definitions.count; k++)
    add_line(&shown, "%s", definition_in_tex(tables.definitions.at[k]));
  if (shown.count > 0)
    put_formula(&out->doc, "%s", joined(shown, ", \\quad "));
  if (piecewise_of(t))
    put_piecewise(out, t);
  else if (h->entry_count > 0)
    put_prose(&out->doc,
              "The block falls apart into single entries, whose kernels are closed forms.");
  else
    put_prose(&out->doc,
              "The kernels find this supremum, and the prox, by a small exact quadratic program.");
}

/* ---- Smooth functions ---- */

static const char *interval_in_tex(const part *t, const curve *c) {
  return pool_format("%c%s, %s%c", ex_is_infinite(c->limits.lo) ? '(' : '[',
                     tex(in_row(t, c->domain.lo)), tex(in_row(t, c->domain.hi)),
                     ex_is_infinite(c->limits.hi) ? ')' : ']');
}

static void put_limits(page *out, const part *t, const curve *c, expr name) {
  constraint_list limits = {0};
  if (!ex_is_infinite(c->limits.lo))
    add_constraint(
        &limits, equal_to(call_in_row(t, name, in_row(t, c->domain.lo)), in_row(t, c->limits.lo)));
  if (!ex_is_infinite(c->limits.hi))
    add_constraint(
        &limits, equal_to(call_in_row(t, name, in_row(t, c->domain.hi)), in_row(t, c->limits.hi)));
  if (limits.count > 0)
    put_step(&out->doc, "Limit", "At the edge of the domain, $%s$.",
             constraints_in_tex(limits, "$ and $"));
}

static void put_curve(page *out, const part *t, expr name, const curve *c, expr formula, expr at) {
  put_equation(out, call_in_row(t, name, at), tex(ex_replace(in_row(t, formula), c->variable, at)));
}

static void put_smooth(page *out, const part *t) {
  const smooth *h = t->h->smooth;
  const curve *given = given_curve(h), *other = h->is_bregman ? &h->primal : &h->dual;
  expr name = entry_function(t), r = point_letter(t->model), s = tangent_letter(t->model);
  expr slope = transformed(name, FIRST_DERIVATIVE), conjugate = transformed(name, CONJUGATE);
  put_step(&out->doc, "Differentiation", "For a number $%s \\in %s$,%s", tex(r),
           interval_in_tex(t, given),
           h->is_bregman || t->h->corner ? "" : " each entry contributes");
  put_curve(out, t, name, given, given->value, r);
  put_curve(out, t, slope, given, given->first, r);
  put_curve(out, t, transformed(name, SECOND_DERIVATIVE), given, given->second, r);
  put_limits(out, t, given, name);
  put_step(&out->doc, "Legendre transform",
           "The conjugate $%s$ is $%s$ at the $%s$ where $%s = %s$. The limits of the slope give "
           "its domain, $%s \\in %s$. %s",
           tex(call_in_row(t, conjugate, s)), tex(ex_sub(ex_mul(s, r), call_in_row(t, name, r))),
           tex(r), tex(call_in_row(t, slope, r)), tex(s), tex(s), interval_in_tex(t, other),
           other->value ? "Solving for that point gives"
                        : "No closed form was found, so the kernels solve that equation by a "
                          "safeguarded Newton method.");
  if (other->value)
    put_curve(out, t, conjugate, other, collect_logs(other->inside, other->value), s);
  put_limits(out, t, other, conjugate);
}

static void show_conditions(lines *shown, const part *t, inequality_list list) {
  for (size_t k = 0; k < list.count; k++) {
    constraint c = constraint_of(list.at[k]);
    c.subject = in_row(t, c.subject);
    add_line(shown, "$%s$", constraint_in_tex(c));
  }
}

static void put_cases(page *out, const part *t) {
  const loss *l = t->h->loss;
  lines defined = {0}, cases = {0};
  show_conditions(&defined, t, l->defined);
  for (const loss_case *c = l->cases; c < l->cases + l->case_count; c++) {
    lines own = {0};
    show_conditions(&own, t, c->conditions);
    if (own.count > 0)
      add_line(&cases, "%s", joined(own, " and "));
  }
  put_step(&out->doc, "One row",
           "The loss holds the data of its row. Primes are derivatives in its first argument, and "
           "$0 \\log 0$ is 0.");
  if (defined.count > 0)
    put_prose(&out->doc, "The solver checks that %s.", joined(defined, " and "));
  if (cases.count > 0)
    put_prose(&out->doc,
              "A row must be in one of these cases, which have kernels of their own: %s. What "
              "follows is for the first.",
              joined(cases, "; "));
}

static void put_corner(page *out, const part *t) {
  const corner *c = t->h->corner;
  expr r = point_letter(t->model), name = entry_function(t);
  put_step(&out->doc, "Corner",
           "Each entry contributes $%s$, where $%s$ is smooth and least at 0. The conjugate of the "
           "corner is 0 on $[%s, %s]$, so it takes that much of a slope, and $%s$ takes the rest.",
           tex(ex_add(corner_at(c, r), call(name, r))), tex(name), tex(c->slopes.lo),
           tex(c->slopes.hi), tex(name));
}

void put_family(page *out, const part *t) {
  if (t->h->plq)
    put_plq(out, t);
  if (t->h->corner)
    put_corner(out, t);
  if (t->h->loss)
    put_cases(out, t);
  if (t->h->smooth)
    put_smooth(out, t);
}
