/* The problem, and its duals with every constraint written out. */
#include "derive/sides.h"
#include "expr/tex.h"

static const char adjoint[] = "A^\\top y";

/* An optimisation problem, to be laid out as a table. */
typedef struct program {
  const char *sense, *objective;
  lines constraints, variables, definitions;
  lines signs; /* of the levels */
} program;

static void add_level(program *p, const side *d) {
  add_line(&p->variables, "%s", d->level);
  add_line(&p->signs, "%s \\ge 0", d->level);
}

static void add_section(lines *rows, const char *heading, lines contents) {
  for (size_t k = 0; k < contents.count; k++)
    add_line(rows, "%s & \\displaystyle %s", k ? "" : pool_format("\\text{%s}", heading),
             contents.at[k]);
}

static const char *laid_out(const program *p, const char *columns) {
  lines rows = {0};
  add_line(&rows, "\\text{%s} & \\displaystyle %s", p->sense, p->objective);
  add_section(&rows, "subject to", p->constraints);
  if (p->signs.count > 0)
    add_line(&rows, " & %s", joined(p->signs, ", \\quad "));
  if (p->variables.count > 0)
    add_line(&rows, "\\text{over} & %s", joined(p->variables, ", "));
  add_section(&rows, "where", p->definitions);
  return pool_format("\\begin{array}{%s} %s \\end{array}", columns, joined(rows, " \\\\ "));
}

static const char *argument_of_g(const spec *s) {
  if (s->argument == PG_OF_MARGIN)
    return s->intercept ? "1 - b \\odot (A x + x_0)" : "1 - b \\odot A x";
  if (s->argument == PG_OF_FIT)
    return s->intercept ? "A x + x_0" : "A x";
  return s->intercept ? "b - A x - x_0" : "b - A x";
}

static void add_domain(lines *constraints, const side *d, const char *argument) {
  if (d->h->nonnegative)
    add_line(constraints, "%s \\ge 0", argument);
  if (d->h->smooth)
    add_bounds(constraints, entry_of(argument), d->h->smooth->primal.domain,
               d->h->smooth->primal.limits, ex_number(1));
  if (piecewise_of(d))
    add_bounds(constraints, entry_of(argument), piecewise_of(d)->domain, (range){0}, ex_number(1));
}

const char *primal_problem(const spec *s) {
  side f = objective_side(s), g = constraint_side(s);
  program p = {.sense = "minimize", .objective = value_formula(&f, "x")};
  const char *argument = g.h->gauge ? argument_of_g(s) : g.primal;
  add_line(&p.constraints, "%s \\le \\sigma", value_formula(&g, argument));
  add_domain(&p.constraints, &g, argument);
  add_domain(&p.constraints, &f, "x");
  if (!g.h->gauge)
    add_line(&p.definitions, "%s = %s", g.primal, argument_of_g(s));
  add_lines(&p.definitions, value_definitions(&f));
  add_lines(&p.definitions, value_definitions(&g));
  return laid_out(&p, "ll");
}

/* What g* is applied to. For a divergence that is q, as `define_q` has it. */
static const char *dual_of_g(const side *g) {
  return is_bregman(g->h) ? "q" : g->h->of_margin ? "b \\odot y" : "y";
}

static const char *define_q(const side *g) {
  expr level = ex_mul(g->h->scale, ex_variable(g->level));
  return pool_format("q = %s - y", scaled(level, "b"));
}

static const char *add_form(program *p, conjugate_form form) {
  add_lines(&p->constraints, form.constraints);
  if (form.auxiliary)
    add_line(&p->variables, "%s", form.auxiliary);
  return form.term;
}

static const char *less(const char *formula, const char *term) {
  return term ? pool_format("%s - %s", formula, term) : formula;
}

/* The least value of <y, v> over the fits v that meet sigma, as a supremum over xi. Its own
 * constraints and variables go into the program. */
static const char *support_of_fits(program *p, const spec *s) {
  side g = constraint_side(s);

  const char *support = "\\langle b, y \\rangle - \\sigma \\xi";
  expr xi = ex_variable(g.level);
  if (is_bregman(g.h)) {
    support = pool_format("\\xi\\,(%s - \\sigma)", scaled(g.h->scale, "\\beta"));
    add_line(&p->definitions, "%s", define_q(&g));
    add_line(&p->definitions, "\\beta = \\sum_i \\phi(b_i)");
  }
  if (g.h->gauge) {
    support = pool_format("\\langle b, y \\rangle - \\sigma\\,%s",
                          polar_formula(&g, dual_of_g(&g), &p->constraints));
  } else {
    add_level(p, &g);
    support = less(support, add_form(p, conjugate_at(&g, dual_of_g(&g), xi)));
  }
  if (s->intercept)
    add_line(&p->constraints, "\\sum_i y_i = 0");
  return support;
}

const char *perspective_dual(const spec *s) {
  side f = objective_side(s);
  program p = {.sense = "minimize"};
  add_line(&p.variables, "y");
  add_line(&p.constraints, "to come");
  const char *support = support_of_fits(&p, s);
  p.constraints.at[0] = pool_format("%s%s \\ge 1", support, is_gauge(f.h) ? "" : " + \\alpha");
  p.objective = is_gauge(f.h) ? polar_formula(&f, adjoint, &p.constraints) : NULL;
  if (p.objective)
    return laid_out(&p, "ll");
  p.objective = f.level;
  add_level(&p, &f);
  if (!is_gauge(f.h))
    add_line(&p.variables, "%s", f.offset);
  const char *term = add_form(&p, conjugate_at(&f, "z", ex_variable(f.level)));
  if (term)
    add_line(&p.constraints, "\\alpha + %s \\le 0", term);
  add_line(&p.definitions, "z = %s", adjoint);
  return laid_out(&p, "ll");
}

const char *lagrange_dual(const spec *s) {
  side f = objective_side(s);
  program p = {.sense = "maximize"};
  add_line(&p.variables, "y");
  const char *support = support_of_fits(&p, s);
  p.objective =
      less(support, add_form(&p, conjugate_at(&f, f.h->gauge ? adjoint : "z", ex_number(1))));
  if (!f.h->gauge)
    add_line(&p.definitions, "z = %s", adjoint);
  return laid_out(&p, "ll");
}

const char *conic_dual(const spec *s) {
  side f = objective_side(s), g = constraint_side(s);
  program p = {.sense = "minimize", .objective = f.level};
  const char *alpha = is_gauge(f.h) ? "" : " + \\alpha", *mu = is_gauge(g.h) ? "" : " + \\mu";
  bool renames_y = is_bregman(g.h) || g.h->of_margin || g.h->nonnegative;
  add_line(&p.variables, "y, z%s%s%s", renames_y ? ", q" : "", *alpha ? ", \\alpha" : "",
           *mu ? ", \\mu" : "");
  add_level(&p, &g);
  add_level(&p, &f);
  add_line(&p.constraints, "%s-\\sigma \\xi%s%s = 1 & \\text{(linear)}",
           is_bregman(g.h) ? "" : "\\langle b, y \\rangle ", mu, alpha);
  if (s->intercept)
    add_line(&p.constraints, "\\sum_i y_i = 0 & \\text{(linear)}");
  if (renames_y)
    add_line(&p.constraints, "%s & \\text{(linear)}",
             is_bregman(g.h)
                 ? define_q(&g)
                 : pool_format("q %s %s", g.h->nonnegative ? "\\ge" : "=", dual_of_g(&g)));
  add_conic_rows(&p.constraints, &p.variables, &g, renames_y ? "q" : "y");
  add_line(&p.constraints, "z %s %s & \\text{(linear)}", f.h->nonnegative ? "\\ge" : "=", adjoint);
  add_conic_rows(&p.constraints, &p.variables, &f, "z");
  return laid_out(&p, "lll");
}
