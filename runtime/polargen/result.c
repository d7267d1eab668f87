#include "polargen/result.h"

#include "polargen/base/clock.h"
#include "polargen/base/vector.h"

pg_result pg_blank_result(pg_status status) {
  const pg_real none = PG_NAN;
  return (pg_result){status,
                     {NULL, NULL, PG_NO_INDEX, PG_NO_INDEX},
                     none,
                     none,
                     none,
                     none,
                     none,
                     NULL,
                     NULL,
                     NULL,
                     none,
                     none,
                     none,
                     none,
                     {none, none, none, none},
                     0,
                     0,
                     0};
}

/* The paper's four conditions, multiplied through by the bound. */
static pg_conditions measure_conditions(const pg_scheduler *s) {
  const pg_problem *p = s->whole;
  const pg_point *best = &s->certificate.best;
  pg_real f = s->certificate.primal.objective, bound = s->certificate.dual.bound, xi = best->xi;
  if (pg_largest(p->m, best->y) == 0)
    return (pg_conditions){0, 0, f == bound ? 0 : 1 - bound / f, 0};
  pg_real support = pg_dual_support(p, best, false, &xi, s->work);
  pg_real conjugate = p->f->kernels.conjugate ? s->certificate.dual.support - bound : 0;
  pg_real excess = p->level > 0 ? s->certificate.primal.misfit - p->sigma : 0;
  return (pg_conditions){
      p->level > 0 ? pg_abs(excess) / p->sigma : s->certificate.primal.distance / p->b_length,
      pg_abs(support - conjugate - bound) / bound,
      pg_abs(f + conjugate - pg_dot(p->n, best->x, best->s)) / pg_max(f, bound),
      pg_abs((excess != 0 ? excess * xi : 0) + pg_dot(p->m, best->v, best->y) - support) / bound};
}

/* The multiplier for a residual, and xi dg/db for a function of the fit. Labels have none. */
static void differentiate_in_b(const pg_setup *setup, const pg_scheduler *s, const pg_real *fit,
                               pg_real *out) {
  size_t m = setup->g.size;
  pg_real xi = setup->f_factor * s->certificate.best.xi;
  if (setup->model.argument == PG_OF_RESIDUAL || xi == 0) {
    pg_scale(m, setup->f_factor, s->certificate.best.y, out);
  } else if (setup->model.argument == PG_OF_FIT) {
    setup->g.kernels.b_slopes(&setup->g, fit, out);
    pg_scale(m, xi, out, out);
  } else {
    pg_fill(m, PG_NAN, out);
  }
}

static void add_dual_facts(const pg_setup *setup, const pg_scheduler *s, pg_result *result) {
  const pg_dual *dual = &s->certificate.dual;
  pg_real xi = s->certificate.best.xi / setup->g_factor, f = s->certificate.primal.objective;
  pg_real bound = dual->bound;
  if (result->status != PG_OPTIMAL) /* nothing has shown that its rounding is small */
    bound = pg_max(pg_sure_bound(s->whole, &s->certificate.primal, dual), s->whole->least);
  result->lower_bound = setup->f_factor * bound;
  result->gap = f == bound ? 0 : (f - bound) / f;
  result->alpha =
      setup->f.kernels.conjugate && dual->bound > 0 ? 1 - dual->support / dual->bound : 0;
  result->sigma_sensitivity = 0 - setup->f_factor * xi;
  result->penalty_weight = 1 / (setup->f_factor * xi);
  result->conditions = measure_conditions(s);
  differentiate_in_b(setup, s, result->fit, s->local.y);
}

/* With the outliers back where the caller has them. */
static pg_real misfit_as_given(const pg_setup *setup, const pg_scheduler *s, const pg_real *fit) {
  if (setup->whole.far.count == 0)
    return s->certificate.primal.misfit;
  pg_add(setup->g.size, setup->data.b, -1, fit, s->work);
  return setup->g.kernels.value(&setup->g, s->work);
}

pg_result pg_make_result(const pg_setup *setup, const pg_scheduler *s, pg_real *x) {
  const pg_problem *p = s->whole;
  const pg_point *best = &s->certificate.best;
  pg_result result = pg_blank_result(pg_status_of(s));
  bool infeasible = result.status == PG_INFEASIBLE;
  pg_real unit = infeasible ? s->certificate.dual.support : s->certificate.dual.bound;
  pg_real *fit = s->latest.v, *y = s->latest.y, scale = unit > 0 ? 1 / unit : 0;
  pg_copy(p->f->size, best->x + p->first, x);
  for (size_t i = 0; i < p->m; i++) {
    pg_real sign = setup->signs ? setup->signs[i] : 1;
    fit[i] = sign * best->v[i] + setup->shift;
    y[i] = sign * scale * best->y[i] + 0;
  }
  if (setup->offset)
    pg_add(p->m, fit, 1, setup->offset, fit);
  result.fit = fit;
  result.y = y;
  result.b_sensitivity = s->local.y;
  result.objective = setup->f_factor * s->certificate.primal.objective;
  result.misfit = setup->g_factor * misfit_as_given(setup, s, fit);
  result.intercept = p->first > 0 ? best->x[0] + pg_intercept_offset(setup, best->x) : 0;
  result.xi = scale * best->xi / setup->g_factor;
  if (infeasible) {
    result.lower_bound = PG_INF;
    result.alpha = 0;
    pg_fill(p->m, PG_NAN, s->local.y);
  } else {
    add_dual_facts(setup, s, &result);
  }
  result.iterations = s->iterations;
  result.newton_steps = s->newton_steps;
  result.seconds = pg_seconds_since(p->watch->start);
  return result;
}
