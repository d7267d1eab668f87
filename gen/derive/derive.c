/* The derivation as a document. */
#include "derive/derive.h"

#include "derive/sides.h"
#include "expr/tex.h"

#include <math.h>

static const char *dual_name(const spec *s) {
  return is_gauge(s->objective) && is_gauge(s->constraint) ? "gauge dual" : "perspective dual";
}

void print_summary(text *out, const spec *s, document_format format) {
  document d = begin_document(out, format, NULL);
  put_formula(&d, "%s", primal_problem(s));
  put_prose(&d, "Its %s, whose optimal value is the reciprocal:", dual_name(s));
  put_formula(&d, "%s", perspective_dual(s));
  end_document(&d);
}

static void add_notation(lines *notes, const function *h) {
  if (h->gauge && h->gauge->kind->data == LABELS)
    add_line(notes, "$J$ runs over the groups of entries that share a label.");
  if (h->gauge && h->gauge->kind->data == RANKED_WEIGHTS)
    add_line(notes, "The subscript $(k)$ marks the $k$-th largest.");
  if (h->gauge && h->gauge->kind->size_count > 0)
    add_line(notes,
             "$\\mathrm{mat}$ fills a %zu by %zu matrix by columns, $\\mathrm{sym}$ is its "
             "symmetric part, and singular values and eigenvalues are in falling order.",
             h->gauge->shape[0], h->gauge->shape[h->gauge->kind->size_count - 1]);
  if (h->plq && h->plq->block > 1)
    add_line(notes, "$J$ runs over consecutive blocks of %zu entries.", h->plq->block);
  if (h->of_margin)
    add_line(notes, "$\\odot$ multiplies entry by entry.");
}

static void put_problem(document *d, const spec *s) {
  put_heading(d, "The problem");
  put_formula(d, "%s", primal_problem(s));
  lines notes = {0};
  add_line(&notes, "Call the objective $f$ and the misfit $g$.");
  if (s->intercept)
    add_line(&notes, "The intercept $x_0$ is a free number, added to every entry.");
  add_notation(&notes, s->objective);
  add_notation(&notes, s->constraint);
  put_prose(d,
            "%s $\\iota(\\ldots)$ is 0 where its conditions hold, for every index, and infinite "
            "elsewhere. A quotient by zero is 0 if its numerator is, and infinite otherwise.",
            joined(notes, " "));
}

static void put_proofs(document *d, const side *h) {
  const smooth *curves = h->h->smooth;
  const char *name = is_bregman(h->h) ? "\\phi" : h->term;
  if (!curves) {
    put_prose(d, "$%s$ is closed, convex and nonnegative, because it is %s.", h->name,
              h->h->gauge ? "a gauge" : "a supremum of affine functions, one of which is zero");
    return;
  }
  const char *convexity =
      curves->convexity_sampled
          ? pool_format("The convexity of $%s$ was not proved. It was sampled, at %zu points of "
                        "its domain%s.",
                        name, sample_domain(h->known, given_curve(curves)->domain).count,
                        given_curve(curves)->second->has_param
                            ? ", and the solver samples it again for the params that it is given"
                            : "")
          : pool_format(
                "$%s$ is convex, because its second derivative is proved not to be negative.",
                name);
  const char *sign = curves->is_bregman ? "The divergence is nonnegative by Fenchel's inequality."
                     : curves->sign_sampled
                         ? "That it is nonnegative was checked numerically, at its lowest point."
                         : "It is proved to be nonnegative.";
  put_prose(d, "%s %s", convexity, sign);
}

static const char *conditions_in_words(const spec *s) {
  lines conditions = {0};
  for (size_t k = 0; k < s->premises->condition_count; k++) {
    const inequality *b = &s->premises->conditions[k];
    range limits = {ex_number(b->lo_open ? INFINITY : 0), ex_number(b->hi_open ? INFINITY : 0)};
    add_bounds(&conditions, b->subject, (range){ex_number(b->lo), ex_number(b->hi)}, limits,
               ex_number(1));
  }
  if (is_bregman(s->constraint))
    add_bounds(&conditions, entry_of("b"), s->constraint->smooth->dual.domain,
               s->constraint->smooth->dual.limits, ex_number(1));
  if (s->constraint->of_margin)
    add_line(&conditions, "b_i \\in \\lbrace -1, 1 \\rbrace");
  return conditions.count
             ? pool_format(" The solver checks that $%s$.", joined(conditions, "$, and that $"))
             : "";
}

static void put_assumptions(document *d, const spec *s, const side *f, const side *g) {
  put_heading(d, "Assumptions");
  put_proofs(d, f);
  put_proofs(d, g);
  put_prose(d,
            "Strong duality needs a relatively strictly feasible $x$. The bound that a dual "
            "point proves holds without one.%s",
            conditions_in_words(s));
}

static void put_duals(document *d, const spec *s, const side *f, const side *g) {
  const char *y = is_bregman(g->h) ? "-y" : g->h->of_margin ? "b \\odot y" : "y";
  const char *paired = is_bregman(g->h) ? "" : "\\langle b, y \\rangle ";
  put_heading(d, pool_format("The %s", dual_name(s)));
  put_step(d, "Perspective duality",
           "Lifting $f$ and $g$ to their perspectives, which are gauges, gives");
  put_formula(
      d,
      "\\text{minimize} \\quad f^\\sharp(A^\\top y, \\alpha) \\quad \\text{subject to} \\quad "
      "%s-\\sigma\\,g^\\sharp(%s, \\mu) \\ge 1 - \\alpha - \\mu",
      paired, y);
  put_step(
      d, "Substitution", "%s %s%s",
      is_gauge(f->h) ? "$f$ is a gauge, so $\\alpha = 0$."
                     : "The level $\\lambda$ stands for $f^\\sharp$.",
      is_gauge(g->h)
          ? "$g$ is a gauge, so $\\mu = 0$."
          : "The level $\\xi$ stands for $g^\\sharp$, and the level-set theorem eliminates $\\mu$.",
      s->intercept ? " The intercept is free, so the entries of $y$ sum to zero." : "");
  put_formula(d, "%s", perspective_dual(s));
  put_step(d, "Weak and strong duality",
           "A feasible point of value $\\lambda$ proves that $f(x) \\ge 1 / "
           "\\lambda$ for every feasible $x$. At the optimum the two are equal; call that value "
           "$\\nu$.");
  put_heading(d, "The Lagrange dual");
  put_step(d, "Fenchel duality",
           "Here the data are in the objective and $A$ %s, the other way round. "
           "Its value is $\\nu$, and its solution is $\\nu$ times that of the %s.",
           is_gauge(f->h) ? "is in a constraint" : "is under the conjugate", dual_name(s));
  put_formula(d, "%s", lagrange_dual(s));
  put_heading(d, "The conic form");
  put_step(d, "Epigraphs", "The %s, with each level set written in cones:", dual_name(s));
  put_formula(d, "%s", conic_dual(s));
}

static void put_conditions(document *d, const side *f, const side *g) {
  const char *r = g->primal, *alpha = is_gauge(f->h) ? "" : " + \\alpha",
             *mu = is_gauge(g->h) ? "" : " + \\mu";
  const char *y = is_bregman(g->h) ? "-y" : g->h->of_margin ? "b \\odot y" : "y";
  put_heading(d, "Optimality");
  put_step(d, "Perspective optimality",
           "Let $%s$ be the argument of $g$, $z = A^\\top y$, $\\lambda = %s$ and "
           "$\\xi = %s$. Feasible primal and dual points are optimal exactly when",
           r, *alpha ? "f^\\sharp(z, \\alpha)" : "f^\\circ(z)",
           pool_format(*mu ? "g^\\sharp(%s, \\mu)" : "g^\\circ(%s)", y));
  put_formula(
      d,
      "\\begin{array}{ll} g(%s) = \\sigma \\text{ or } \\xi = 0 & \\text{(primal activity)} \\\\ "
      "%s-\\sigma \\xi%s%s = 1 & \\text{(dual activity)} \\\\ "
      "\\langle x, z \\rangle%s = \\lambda\\,f(x) & \\text{(objective alignment)} \\\\ "
      "\\langle %s, %s \\rangle%s = \\xi\\,g(%s) & \\text{(constraint alignment)} \\end{array}",
      r, is_bregman(g->h) ? "" : "\\langle b, y \\rangle ", mu, alpha, alpha, r, y, mu, r);
  put_step(d, "Sensitivity",
           "The optimum changes with $\\sigma$ at the rate $-\\nu \\xi$%s, and $x$ also "
           "minimizes $g + f / (\\nu \\xi)$.",
           g->h->of_margin || is_bregman(g->h) ? "" : " and with $b$ at the rate $\\nu y$");
}

/* dual in level * dh(primal), entry by entry where h is a sum. */
static const char *alignment_formula(const side *d, const char *dual) {
  const function *h = d->h;
  expr level = ex_mul(h->scale, ex_variable(d->level)), at = entry_of(d->primal);
  if (h->gauge || h->nonnegative || (h->plq && !piecewise_of(d)))
    return pool_format("%s \\in %s\\,\\partial %s(%s)", dual, d->level, d->name, d->primal);
  if (h->plq)
    return pool_format("%s \\in %s", entry_of(dual)->name,
                       scaled(level, pool_format("\\partial %s(%s)", d->term, at->name)));
  expr first = h->smooth->primal.value ? h->smooth->primal.first : NULL;
  const char *name = is_bregman(h) ? "(\\phi^\\ast)" : d->term;
  expr slope = first && first->kind != EX_SELECT
                   ? ex_replace(first, ENTRY, at)
                   : ex_variable(pool_format("%s'(%s)", name, at->name));
  return pool_format(
      "%s = %s", entry_of(dual)->name,
      scaled(level, factor_in_tex(is_bregman(h) ? ex_sub(entry_of("b"), slope) : slope)));
}

static void put_recovery(document *d, const side *f, const side *g) {
  put_heading(d, "Recovering the primal solution");
  if (is_gauge(f->h))
    put_step(d, "Rescaling",
             "The dual's objective is the greatest $\\langle s, A^\\top y \\rangle$ over $f(s) "
             "\\le 1$. A "
             "saddle point of that form, which Chambolle-Pock finds, gives $x = s / \\lambda$.");
  else
    put_step(
        d, "Rescaling",
        "The dual's objective is the greatest $\\langle s, A^\\top y \\rangle + t \\alpha$ over "
        "$t\\,f(s / t) \\le 1$. A saddle point of that form, which Chambolle-Pock finds, gives $x "
        "= s / t$.");
  put_step(d, "Alignment",
           "From a dual solution alone, $x$ is any feasible point with $g(%s) = \\sigma$ and",
           g->primal);
  put_formula(d, "%s, \\quad %s", alignment_formula(f, "z"),
              alignment_formula(g, g->h->of_margin ? "b \\odot y" : "y"));
  if (f->h->gauge)
    put_prose(
        d, "The first says that %s%s. The second is then a small problem in what remains of $x$.",
        gauge_formula(f, formulas_of(f->h->gauge)->alignment, "", ""),
        f->h->nonnegative ? ", with $\\max(z, 0)$ in place of $z$" : "");
}

void print_derivation(text *out, const spec *s, document_format format) {
  side f = objective_side(s), g = constraint_side(s);
  document d = begin_document(out, format, pool_format("The %s of `%s`", dual_name(s), s->name));
  put_problem(&d, s);
  put_assumptions(&d, s, &f, &g);
  put_heading(&d, "The objective");
  put_transforms(&d, &f);
  put_heading(&d, "The constraint");
  put_transforms(&d, &g);
  put_duals(&d, s, &f, &g);
  put_conditions(&d, &f, &g);
  put_recovery(&d, &f, &g);
  end_document(&d);
}
