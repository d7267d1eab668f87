#include "polargen/result.h"

#include "polargen/clock.h"
#include "polargen/vector.h"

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
static pg_conditions measure_conditions(pg_monitor *monitor) {
  const pg_problem *p = monitor->whole;
  const pg_point *best = &monitor->best;
  pg_real f = monitor->primal.objective, bound = monitor->dual.bound, xi = best->xi;
  if (pg_largest(p->m, best->y) == 0)
    return (pg_conditions){0, 0, f == bound ? 0 : 1 - bound / f, 0};
  pg_real support = pg_dual_support(p, best, false, &xi, monitor->work);
  pg_real conjugate = p->f->kernels.conjugate ? monitor->dual.support - bound : 0;
  pg_real excess = p->level > 0 ? monitor->primal.misfit - p->sigma : 0;
  return (pg_conditions){
      p->level > 0 ? pg_abs(excess) / p->sigma : monitor->primal.distance / p->b_length,
      pg_abs(support - conjugate - bound) / bound,
      pg_abs(f + conjugate - pg_dot(p->n, best->x, best->s)) / pg_max(f, bound),
      pg_abs((excess != 0 ? excess * xi : 0) + pg_dot(p->m, best->v, best->y) - support) / bound};
}

/* The multiplier for a residual, and xi (phi'(b) - v) for a Bregman divergence. Labels have none.
 */
static void differentiate_in_b(const pg_setup *setup, pg_monitor *monitor, const pg_real *fit,
                               pg_real *out) {
  size_t m = setup->g.size;
  pg_real xi = setup->f_factor * monitor->best.xi;
  if (setup->model.argument == PG_OF_RESIDUAL || xi == 0) {
    pg_scale(m, setup->f_factor, monitor->best.y, out);
  } else if (setup->model.argument == PG_OF_FIT) {
    setup->g.kernels.minimizer(&setup->g, &(pg_prox){1, NULL, fit, out, monitor->work});
    pg_add(m, out, -1, fit, out);
    pg_scale(m, xi, out, out);
  } else {
    pg_fill(m, PG_NAN, out);
  }
}

static void add_dual_facts(const pg_setup *setup, pg_monitor *monitor, pg_result *result) {
  const pg_dual *dual = &monitor->dual;
  pg_real xi = monitor->best.xi / setup->g_factor, f = monitor->primal.objective;
  pg_real bound = dual->bound;
  if (result->status != PG_OPTIMAL) /* nothing has shown that its rounding is small */
    bound = pg_max(pg_sure_bound(monitor->whole, &monitor->primal, dual), monitor->whole->least);
  result->lower_bound = setup->f_factor * bound;
  result->gap = f == bound ? 0 : (f - bound) / f;
  result->alpha =
      setup->f.kernels.conjugate && dual->bound > 0 ? 1 - dual->support / dual->bound : 0;
  result->sigma_sensitivity = 0 - setup->f_factor * xi;
  result->penalty_weight = 1 / (setup->f_factor * xi);
  result->conditions = measure_conditions(monitor);
  differentiate_in_b(setup, monitor, result->fit, monitor->local.y);
}

/* With the outliers back where the caller has them. */
static pg_real misfit_as_given(const pg_setup *setup, pg_monitor *monitor, const pg_real *fit) {
  if (setup->whole.far.count == 0)
    return monitor->primal.misfit;
  pg_add(setup->g.size, setup->data.b, -1, fit, monitor->work);
  return setup->g.kernels.value(&setup->g, monitor->work);
}

pg_result pg_make_result(const pg_setup *setup, pg_monitor *monitor, pg_real *x) {
  const pg_problem *p = monitor->whole;
  const pg_point *best = &monitor->best;
  pg_result result = pg_blank_result(monitor->status);
  bool infeasible = result.status == PG_INFEASIBLE;
  pg_real unit = infeasible ? monitor->dual.support : monitor->dual.bound;
  pg_real *fit = monitor->latest.v, *y = monitor->latest.y, scale = unit > 0 ? 1 / unit : 0;
  pg_copy(p->f->size, best->x + p->first, x);
  for (size_t i = 0; i < p->m; i++) {
    pg_real sign = setup->signs ? setup->signs[i] : 1;
    fit[i] = sign * best->v[i] + setup->shift;
    y[i] = sign * scale * best->y[i] + 0;
  }
  result.fit = fit, result.y = y, result.b_sensitivity = monitor->local.y;
  result.objective = setup->f_factor * monitor->primal.objective;
  result.misfit = setup->g_factor * misfit_as_given(setup, monitor, fit);
  result.intercept = p->first > 0 ? best->x[0] + pg_intercept_offset(setup, best->x) : 0;
  result.xi = scale * best->xi / setup->g_factor;
  if (infeasible) {
    result.lower_bound = PG_INF;
    result.alpha = 0;
    pg_fill(p->m, PG_NAN, monitor->local.y);
  } else {
    add_dual_facts(setup, monitor, &result);
  }
  result.iterations = monitor->iterations;
  result.newton_steps = monitor->newton_steps;
  result.seconds = pg_seconds_since(p->watch->start);
  return result;
}
