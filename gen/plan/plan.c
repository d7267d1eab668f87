#include "plan/plan.h"

#include "base/pool.h"

static void add_stage(plan *p, stage next) {
  p->stages = pool_grow(p->stages, p->count, sizeof next);
  p->stages[p->count++] = next;
}

static const char *premise_of(const spec *s, character c) {
  const char *f = "The objective has rows of its own";
  if (c.is_direct)
    f = c.is_sparse ? "The objective is sparse" : "The objective is not sparse";
  return pool_format("%s, and %s.%s", f,
                     c.rows_curve ? "every function of the rows has curvature"
                                  : "a function of the rows may have none",
                     s->methods ? " The spec lists the methods." : "");
}

static void add_columns(plan *p, character c) {
  if (c.is_sparse && p->traits & HAS_SYSTEM)
    add_stage(p, (stage){"Working set",
                         "Only columns where the dual's constraint is nearly tight can be in the "
                         "support. Each stage adds others as it finds that they matter.",
                         "columns", NULL, "pg_choose_first_columns(st, warm)"});
  else if (p->traits & HAS_WORKING_SET)
    add_stage(p, (stage){"Columns", "Every column takes part.", "columns", NULL,
                         "pg_choose_all_columns(&st->set)"});
}

static void add_warm_start(plan *p, character c) {
  add_stage(p, (stage){"Warm start",
                       c.rows_curve ? "From the last answer, full Newton steps need two or three."
                                    : "Full Newton steps finish if few kinks have moved since the "
                                      "last answer.",
                       "by_newton", "warm",
                       pool_format("pg_try_full_newton_steps(st, PG_STEPS_ON_%s)",
                                   c.rows_curve ? "CURVES" : "KINKS")});
}

static void add_first_order_start(plan *p, character c) {
  bool newton_follows = c.rows_curve && p->traits & HAS_NEWTON;
  const char *finish = newton_follows ? "NEWTON" : "INTERIOR";
  const char *call = pool_format("pg_begin_by_chambolle_pock(st, PG_BEFORE_%s)",
                                 c.is_coupled ? "SPECTRAL" : finish);
  const char *reason = "Cheap steps go on while they are on course to beat a second-order method.";
  if (newton_follows)
    add_stage(p, (stage){"Chambolle-Pock and Newton",
                         pool_format("%s Curvature then lets full Newton steps finish.", reason),
                         "by_chambolle_pock", call,
                         "pg_try_full_newton_steps(st, PG_STEPS_ON_CURVES)"});
  else
    add_stage(p, (stage){"Chambolle-Pock", reason, "by_chambolle_pock", NULL, call});
}

static void add_newton(plan *p, character c) {
  bool is_first = c.is_ranked || !(p->traits & HAS_INTERIOR);
  add_stage(p, (stage){"Newton with a line search",
                       is_first ? "It needs only the proxes, and no cone."
                                : "It needs no factor, so it stands in where none would fit.",
                       "by_newton", NULL,
                       is_first ? "pg_finish_by_newton(st)" : "pg_finish_by_newton_if_large(st)"});
}

static void add_interior(plan *p, const char *footing, const char *reason) {
  if (p->traits & HAS_INTERIOR)
    add_stage(p, (stage){"Interior point", reason, "by_interior", NULL,
                         pool_format("pg_finish_by_interior(st, PG_AFTER_%s)", footing)});
}

static void add_second_order_stages(plan *p, character c) {
  if (p->traits & HAS_NEWTON)
    add_warm_start(p, c);
  if (p->traits & HAS_CP)
    add_first_order_start(p, c);
  if (p->traits & HAS_NEWTON)
    add_newton(p, c);
  add_interior(p, "METHOD",
               pool_format("Its count of steps depends little on kinks or on conditioning.%s",
                           p->traits & HAS_FOLDS
                               ? " If A is tall, the later ones take only the rows near a kink."
                               : ""));
  add_stage(p, (stage){"Feasibility",
                       "Minimising a constraint's function proves it out of reach, or meets it.",
                       "fit", NULL, "pg_seek_feasibility(st)"});
  add_interior(p, "FIT", "A feasible point bounds the multipliers, for a safe start.");
  add_interior(p, "FAILURE", "A start from much farther out is slow, but seldom stalls.");
  if (p->traits & HAS_NEWTON)
    add_stage(p, (stage){"Last resort", "Newton goes on from the best point while it gains.",
                         "by_newton", NULL, "pg_persevere(st)"});
}

plan plan_of(const spec *s) {
  character c = character_of(s);
  trait_set usual = HAS_CP | HAS_SYSTEM | (c.is_swept ? HAS_SWEEPS : 0);
  usual |= c.has_swept_rows ? HAS_ROW_SWEEPS : 0;
  if (c.is_smooth && (s->layout == LAYOUT_ANY || s->layout == LAYOUT_OPERATOR || is_widened(s)))
    usual |= HAS_GRADIENT_STEPS;
  plan p = {traits_of(s, s->methods ? methods_of(s) & usual : usual), premise_of(s, c), NULL, 0};
  if (p.traits & HAS_GRADIENT_STEPS)
    add_stage(&p,
              (stage){"Gradient steps",
                      pool_format(
                          "%s misfit has no kinks, so accelerated steps need the fewest products.",
                          is_widened(s) ? "The" : "If A is an operator: the"),
                      "by_gradient_steps", NULL, "warm = pg_run_gradient_steps(st, warm)"});
  if (p.traits & HAS_ROW_SWEEPS)
    add_stage(&p, (stage){"Coordinate steps",
                          "The objective is strongly convex, so each entry of y has an exact step "
                          "that reads one row of A.",
                          "by_row_sweeps", NULL, "warm = pg_run_row_sweeps(st, warm)"});
  if (p.traits & HAS_SWEEPS)
    add_stage(&p, (stage){"Coordinate steps",
                          "The misfit has no kinks, so sweeps over a few columns finish unless A "
                          "is ill-conditioned.",
                          "by_coordinates", NULL, "warm = pg_run_coordinates(st, warm)"});
  add_columns(&p, c);
  if (p.traits & HAS_SYSTEM)
    add_second_order_stages(&p, c);
  else
    add_stage(&p, (stage){"Chambolle-Pock", "It is the only method, so it runs to the end.",
                          "by_chambolle_pock", NULL, "pg_run_chambolle_pock(st, 0)"});
  return p;
}
