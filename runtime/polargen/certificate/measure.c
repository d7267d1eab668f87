#include "polargen/certificate/measure.h"

#include "polargen/base/search.h"
#include "polargen/base/vector.h"

/* <a_j, y> counts as zero below this share of |a_j| |y|. */
#define ROUNDING_IN_PRODUCT (PG_BY_PRECISION(200, 20) * PG_EPSILON)

/* The delta of `infeasible`: this, or as much more as rounding needs, up to the second. */
#define LEAST_DELTA PG_BY_PRECISION(1e-13, 1e-6)
#define LARGEST_DELTA PG_BY_PRECISION(1e-9, 1e-4)

pg_primal pg_measure_primal(const pg_problem *p, const pg_point *point, pg_real *work) {
  const pg_function *g = p->g;
  size_t m = p->m;
  pg_real *r = work, *nearest = work + m;
  pg_primal primal = {0, 0, 0, 0};
  if (p->f->size > 0)
    primal.objective = p->f->kernels.value(p->f, point->x + p->first);
  pg_multiply(p->n, p->norms, point->x, work);
  primal.length = pg_norm(p->n, work);
  pg_add(m, p->c, -1, point->v, r);
  if (p->level == 0 || g->kernels.clip) {
    pg_copy(m, r, nearest);
    if (p->level == 0)
      g->kernels.minimizer(g, &(pg_prox){1, NULL, r, nearest, nearest + m});
    else
      g->kernels.clip(g, nearest);
    pg_add(m, r, -1, nearest, nearest);
    primal.distance = pg_norm(m, nearest);
    if (g->kernels.clip)
      g->kernels.clip(g, r);
  }
  primal.misfit = g->kernels.value(g, r);
  return primal;
}

/* The greatest <s, x> over the set, apart from `rest`, along which there is none. */
static pg_real support_of_x(const pg_problem *p, pg_extreme set, const pg_point *point,
                            pg_real *rest, pg_real *work) {
  size_t k = p->first;
  pg_real length = pg_norm(p->f->size, point->x + k) + p->length * pg_sqrt(p->metric[p->n - 1]);
  pg_copy(k, point->s, rest);
  return pg_support(p->f, set, point->x + k, length, point->s + k, rest + k, work);
}

pg_real pg_find_violation(const pg_problem *p, const pg_point *point, pg_real *violation,
                          pg_real *work) {
  size_t k = p->first;
  if (p->goal != PG_MEET_SIGMA)
    return support_of_x(p, pg_set_to_fit(p), point, violation, work);
  pg_copy(p->n, point->s, violation);
  if (p->f->kernels.clip_dual)
    p->f->kernels.clip_dual(p->f, violation + k);
  pg_add(p->n - k, point->s + k, -1, violation + k, violation + k);
  return 0;
}

bool pg_is_rounding(const pg_problem *p, const pg_real *violation, pg_real y_norm) {
  for (size_t j = 0; j < p->n; j++)
    if (!(pg_abs(violation[j]) <= ROUNDING_IN_PRODUCT * p->norms[j] * y_norm))
      return false;
  return true;
}

/* t -> t gain - h*(t s), with the conjugate's argument built in `work`. */
typedef struct dual_ray {
  const pg_function *h;
  const pg_real *s;
  pg_real gain, limit; /* t s leaves the domain of h* at t = limit */
  pg_real *work;
} dual_ray;

static pg_real along_ray(const void *context, pg_real t) {
  const dual_ray *ray = context;
  t = pg_min(t, ray->limit);
  if (!ray->h->kernels.conjugate)
    return t * ray->gain;
  pg_scale(ray->h->size, t, ray->s, ray->work);
  return t * ray->gain - ray->h->kernels.conjugate(ray->h, ray->work);
}

/* xi -> xi gain - xi h*(s / xi). */
static pg_real in_perspective(const void *context, pg_real xi) {
  dual_ray ray = *(const dual_ray *)context;
  pg_real gain = ray.gain;
  ray.gain = 0;
  return xi * (gain + along_ray(&ray, 1 / xi));
}

static pg_real along_inverted_ray(const void *context, pg_real inverse) {
  return along_ray(context, 1 / inverse);
}

pg_real pg_dual_support(const pg_problem *p, const pg_point *point, bool search, pg_real *xi,
                        pg_real *work) {
  const pg_function *g = p->g;
  const pg_real *y = point->y;
  pg_real linear = pg_dot(p->m, p->c, y);
  if (p->level == 0 && pg_is_box(g, PG_MINIMIZERS)) {
    pg_real reach = pg_support(g, PG_MINIMIZERS, y, 0, y, work, work + p->m);
    *xi = g->kernels.conjugate ? PG_INF : g->kernels.polar(g, y);
    return pg_largest(p->m, work) == 0 ? linear - reach : -PG_INF;
  }
  pg_real least = pg_polar_of(g, y), penalty = PG_NAN;
  dual_ray ray = {g, y, -p->sigma, 1 / least, work};
  if (!g->kernels.conjugate) {
    *xi = least;
    return linear - p->sigma * least;
  }
  *xi = pg_max(*xi, least);
  if ((!search || p->far.count > 0) && *xi > 0)
    penalty = -in_perspective(&ray, *xi);
  if (!pg_is_finite(penalty)) {
    *xi = pg_maximize(in_perspective, &ray, least, *xi);
    penalty = -in_perspective(&ray, *xi);
  }
  return linear - penalty;
}

/* Finds the multiple t of y that proves the most, where it proves t gain - h*(t s). */
static void scale_for_bound(const pg_function *h, const pg_real *s, pg_real gain, bool search,
                            pg_dual *dual, pg_real *work) {
  pg_real polar = pg_polar_of(h, s);
  dual_ray ray = {h, s, gain, 1 / polar, work};
  dual->scale = h->kernels.conjugate ? pg_min(1, ray.limit) : ray.limit;
  dual->bound = along_ray(&ray, dual->scale);
  if (h->kernels.conjugate && gain > 0 && (search || !(dual->bound > -PG_INF))) {
    dual->scale = 1 / pg_maximize(along_inverted_ray, &ray, polar, 1);
    dual->bound = along_ray(&ray, dual->scale);
  }
}

pg_dual pg_measure_dual(const pg_problem *p, const pg_point *point, bool search, pg_real *work) {
  size_t n = p->n, k = p->first;
  pg_dual dual = {.xi = point->xi, .length = pg_norm(p->m, point->y)};
  pg_real *violation = work;
  if (p->goal == PG_MEET_SIGMA)
    dual.support = pg_dual_support(p, point, search, &dual.xi, work);
  pg_real reach = pg_find_violation(p, point, violation, work + n);
  pg_real leak = pg_dot(n, violation, point->x);
  dual.exact = pg_is_rounding(p, violation, dual.length);
  if (dual.exact) /* a bound that counts as proved may lose by this x, but never gain */
    leak = pg_abs(leak);
  if (p->goal == PG_MEET_SIGMA) {
    pg_add(n, point->s, -1, violation, work);
    scale_for_bound(p->f, work + k, dual.support - leak, search, &dual, work + n);
  } else {
    dual.support = pg_dot(p->m, p->c, point->y) - reach;
    scale_for_bound(p->g, point->y, dual.support - leak, search, &dual, work);
    dual.xi = 1 / dual.scale;
  }
  dual.exact = dual.exact && pg_is_pinned(&p->far, p->g, p->c, dual.xi, point->y);
  dual.leak = dual.scale * pg_abs(leak);
  dual.length *= dual.scale;
  if (!(dual.bound > -PG_INF))
    dual.bound = -PG_INF;
  return dual;
}

/* Infinite if either is NaN. */
static pg_real worse_error(pg_real a, pg_real b) {
  if (a >= b)
    return a;
  return b > a ? b : PG_INF;
}

static pg_real relative_error(pg_real error, pg_real unit) {
  return error == 0 ? 0 : worse_error(error / pg_max(unit, 0), 0);
}

bool pg_meets_sigma(const pg_problem *p, const pg_primal *primal) {
  pg_real in_product = ROUNDING_IN_PRODUCT * (p->length + primal->length);
  return (p->level == 0 || primal->misfit <= pg_sigma_to_rounding(p)) &&
         primal->distance <= in_product + PG_EPSILON * p->b_norm;
}

/* The rounding in <y, K x>, in <y, c> and in the misfit. */
static pg_real rounding_in_bound(const pg_problem *p, const pg_primal *primal,
                                 const pg_dual *dual) {
  pg_real xi = p->level > 0 ? dual->xi * dual->scale : 0;
  pg_real entry = PG_EPSILON * (primal->length + p->length) / pg_sqrt((pg_real)p->m);
  return entry * dual->length + pg_misfit_rounding(p) * p->sigma * xi;
}

pg_real pg_sure_bound(const pg_problem *p, const pg_primal *primal, const pg_dual *dual) {
  pg_real rounding = rounding_in_bound(p, primal, dual);
  if (p->far.count > 0) /* that of the pinned entries, times the caller's outliers */
    rounding += p->blur * dual->xi * dual->scale;
  return pg_max(dual->bound - PG_WORST_OVER_USUAL * rounding, -PG_INF);
}

/* The gap, and the rounding below which it means nothing.
 * Then what x gains by missing sigma, beside what y proves over f's least value: a y that proves
 * nothing does not know the multiplier, and so excuses no miss. */
pg_real pg_objective_error(const pg_problem *p, const pg_primal *primal, const pg_dual *dual) {
  pg_real f = primal->objective, proved = pg_min(f, dual->bound);
  pg_real xi = p->level > 0 ? dual->xi * dual->scale : 0;
  pg_real gain = pg_max(primal->misfit - p->sigma, 0);
  gain = (p->level > 0 ? gain * xi : 0) + dual->length * primal->distance;
  pg_real error =
      worse_error(pg_abs(f - dual->bound) + dual->leak, rounding_in_bound(p, primal, dual));
  error = relative_error(error, proved);
  if (pg_meets_sigma(p, primal))
    return worse_error(error, relative_error(gain, proved));
  return proved > p->least ? worse_error(error, gain / (proved - p->least)) : PG_INF;
}

pg_real pg_total_error(const pg_problem *p, const pg_primal *primal, const pg_dual *dual) {
  pg_real error = pg_objective_error(p, primal, dual);
  if (p->sigma > 0)
    error = worse_error(error, primal->misfit / p->sigma - 1);
  return primal->distance == 0 ? error : worse_error(error, primal->distance / p->b_length);
}

/* A feasible x has <s, x> >= c(y). Where f's domain is unbounded, that takes an x with some
 * |a_j| |x_j| of at least c(y) / (sum of |s_j| / |a_j|), which must be absurdly large. */
bool pg_proves_infeasible(const pg_problem *p, const pg_point *point, pg_real support, pg_real xi,
                          pg_real *work) {
  if (!(support > 0) || !pg_is_pinned(&p->far, p->g, p->c, xi, point->y))
    return false;
  pg_real *rest = work, sum = 0, y_norm = pg_norm(p->m, point->y);
  support -= support_of_x(p, PG_DOMAIN, point, rest, work + p->n);
  PG_SIMD_SUM(sum)
  for (size_t j = 0; j < p->n; j++)
    sum += pg_abs(rest[j]) / p->norms[j];
  pg_real usual = PG_EPSILON * y_norm * (pg_real)p->n / PG_WORST_OVER_USUAL;
  pg_real rounding = 2 * PG_EPSILON * y_norm * (pg_real)p->n, unit = support / p->length;
  return support > ROUNDING_IN_PRODUCT * y_norm * pg_norm(p->m, p->c) &&
         sum <= pg_max(rounding, LEAST_DELTA * unit) && sum + usual <= LARGEST_DELTA * unit;
}
