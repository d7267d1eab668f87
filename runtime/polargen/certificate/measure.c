#include "polargen/certificate/measure.h"

#include "polargen/base/search.h"

/* ---- The primal point ---- */

static pg_real distance_from_set(const pg_function *h, pg_extreme set, const pg_real *r,
                                 pg_real *nearest) {
  if (set == PG_DOMAIN && !h->kernels.clip)
    return 0;
  pg_copy(h->size, r, nearest);
  if (set == PG_MINIMIZERS)
    h->kernels.minimizer(h, &(pg_prox){1, NULL, r, nearest, nearest + h->size});
  else
    h->kernels.clip(h, nearest);
  pg_add(h->size, r, -1, nearest, nearest);
  return pg_norm(h->size, nearest);
}

/* With the lengths |x_j| norms_j, the span is at most the norm of |b| + |A| |x|. */
static void measure_span(const pg_problem *p, const pg_term *t, const pg_point *point,
                         pg_real x_length, pg_standing *own, pg_real *work) {
  own->span = t->b_length;
  own->noise = PG_ROUNDING_IN_PRODUCT * (p->length + x_length) + PG_EPSILON * t->b_norm;
  (void)point, (void)work;
  if (PG_HAS_STACK && t->norms) {
    for (size_t j = 0; j < p->n; j++)
      work[j] = t->norms[pg_index_in_whole(&p->K, j)] * point->x[j];
    work[p->n] = t->b_length;
    own->span = pg_norm(p->n + 1, work);
    own->span += t == &p->terms[PG_OBJECTIVE] ? p->length : 0; /* x itself may be only rounding */
    own->noise = PG_ROUNDING_IN_PRODUCT * own->span;
  }
}

/* Returns the value that a cost counts as. */
static pg_real measure_rows(const pg_problem *p, const pg_term *t, const pg_point *point,
                            pg_standing *own, pg_real *r) {
  const pg_function *h = t->h;
  pg_argument_of(p, t, point, r);
  own->distance = distance_from_set(h, pg_set_of(t), r, r + t->size);
  bool is_least =
      t->role == PG_COST && distance_from_set(h, PG_MINIMIZERS, r, r + t->size) <= own->noise;
  if (h->kernels.clip)
    h->kernels.clip(h, r);
  own->value = h->kernels.value(h, r);
  return is_least ? t->least : own->value;
}

pg_primal pg_measure_primal(const pg_problem *p, const pg_point *point, pg_real *work) {
  pg_primal primal = {0};
  pg_multiply(p->n, p->norms, point->x, work);
  primal.length = pg_norm(p->n, work);
  for (size_t k = 0; k < p->count; k++) {
    const pg_term *t = &p->terms[k];
    pg_standing *own = &primal.of[k];
    pg_real counted = 0;
    if (!t->on_x) {
      measure_span(p, t, point, primal.length, own, work);
      counted = measure_rows(p, t, point, own, work);
    } else if (k == PG_OBJECTIVE && t->size > 0) {
      counted = own->value = t->h->kernels.value(t->h, point->x + t->at);
    }
    primal.objective += t->role == PG_COST ? t->weight * counted : 0;
  }
  return primal;
}

/* ---- Sets and levels ---- */

pg_real pg_support_of_set(const pg_problem *p, const pg_term *t, pg_extreme set,
                          const pg_point *point, pg_real *rest, pg_real *work) {
  const pg_real *u = pg_multiplier_of(t, point);
  if (!t->h || (set == PG_DOMAIN && !t->h->kernels.clip)) {
    pg_copy(t->size, u, rest);
    return 0;
  }
  const pg_real *near = pg_argument_of(p, t, point, t->on_x ? NULL : work + 2 * t->size);
  pg_real usual = p->length * (t->on_x ? pg_sqrt(p->metric[p->n - 1]) : 1);
  return pg_support(t->h, set, near, pg_norm(t->size, near) + usual, u, rest, work);
}

pg_real pg_find_violation(const pg_problem *p, const pg_point *point, pg_real *violation,
                          pg_real *work) {
  pg_real reach = 0;
  for (const pg_term *t = p->terms; t < p->terms + p->count; t++) {
    pg_real *own = violation + t->at;
    if (!t->on_x)
      continue;
    if (!pg_is_weighed(t)) {
      reach += pg_support_of_set(p, t, pg_set_of(t), point, own, work);
      continue;
    }
    pg_copy(t->size, point->s + t->at, own);
    if (t->h->kernels.clip_dual)
      t->h->kernels.clip_dual(t->h, own);
    pg_add(t->size, point->s + t->at, -1, own, own);
  }
  return reach;
}

bool pg_is_rounding(const pg_problem *p, const pg_real *violation, pg_real y_norm) {
  for (size_t j = 0; j < p->n; j++)
    if (!(pg_abs(violation[j]) <= PG_ROUNDING_IN_PRODUCT * p->norms[j] * y_norm))
      return false;
  return true;
}

/* t -> t gain - the sum of weight h*(t u / weight), over the misfit and f at most. */
typedef struct dual_ray {
  const pg_function *h[PG_FURTHER];
  const pg_real *u[PG_FURTHER];
  pg_real weight[PG_FURTHER];
  size_t count;        /* of those that are no gauges */
  pg_real gain, polar; /* some t u leaves the domain of its conjugate at t = 1 / polar */
  pg_real *work;
} dual_ray;

static void add_to_ray(dual_ray *ray, const pg_function *h, const pg_real *u, pg_real weight) {
  if (h->size == 0 || !(ray->polar >= 0))
    return;
  ray->polar = pg_max(ray->polar, pg_polar_of(h, u) / weight);
  ray->h[ray->count] = h;
  ray->u[ray->count] = u;
  ray->weight[ray->count] = weight;
  ray->count += h->kernels.conjugate != NULL;
}

static pg_real along_ray(const void *context, pg_real t) {
  const dual_ray *ray = context;
  t = pg_min(t, 1 / ray->polar);
  pg_real value = t * ray->gain;
  for (size_t k = 0; k < ray->count; k++) {
    pg_scale(ray->h[k]->size, t / ray->weight[k], ray->u[k], ray->work);
    value -= ray->weight[k] * ray->h[k]->kernels.conjugate(ray->h[k], ray->work);
  }
  return value;
}

/* xi -> xi gain - xi h*(u / xi). */
static pg_real in_perspective(const void *context, pg_real xi) {
  dual_ray ray = *(const dual_ray *)context;
  pg_real gain = ray.gain;
  ray.gain = 0;
  return xi * (gain + along_ray(&ray, 1 / xi));
}

static pg_real along_inverted_ray(const void *context, pg_real inverse) {
  return along_ray(context, 1 / inverse);
}

pg_real pg_support_of_level(const pg_term *t, const pg_real *u, bool search, pg_real *xi,
                            pg_real *work) {
  const pg_function *h = t->h;
  if (t->role == PG_IN_MINIMIZERS && pg_is_box(h, PG_MINIMIZERS)) {
    pg_real reach = pg_support(h, PG_MINIMIZERS, u, PG_INF, u, work, work + t->size);
    *xi = h->kernels.conjugate ? PG_INF : pg_polar_of(h, u);
    return pg_largest(t->size, work) == 0 ? reach : PG_INF;
  }
  dual_ray ray = {.gain = -t->sigma, .work = work};
  add_to_ray(&ray, h, u, 1);
  if (ray.count == 0 || (ray.polar == 0 && pg_largest(t->size, u) == 0)) {
    *xi = ray.polar;
    return t->sigma * ray.polar;
  }
  *xi = pg_max(*xi, ray.polar);
  pg_real support = !search && *xi > 0 ? -in_perspective(&ray, *xi) : PG_NAN;
  if (pg_is_finite(support))
    return support;
  *xi = pg_maximize(in_perspective, &ray, ray.polar, *xi);
  return -in_perspective(&ray, *xi);
}

/* ---- The dual point ---- */

#if PG_HAS_OUTLIERS
pg_real pg_xi_to_pin(const pg_problem *p, const pg_point *point) {
  const pg_term *misfit = &p->terms[PG_MISFIT];
  pg_real least = pg_polar_of(misfit->h, point->y);
  if (!misfit->h->kernels.conjugate)
    return least;
  return pg_max(least, misfit->role == PG_COST ? misfit->weight : point->xi[PG_MISFIT]);
}
#endif

/* c(y) without the terms on x. A domain's rest is no rounding, so it spoils exactness. */
static void measure_rows_of_dual(const pg_problem *p, const pg_point *point, bool search,
                                 pg_dual *dual, pg_real *work) {
  dual->of_rows = pg_dot(p->m, p->c, point->y);
  for (size_t k = 0; k < p->count; k++) {
    const pg_term *t = &p->terms[k];
    if (t->on_x)
      continue;
    dual->length[k] = pg_norm(t->size, point->y + t->at);
    if (pg_is_constraint(t)) {
      bool is_pinned = k == PG_MISFIT && p->far.count > 0;
      dual->of_rows -=
          pg_support_of_level(t, point->y + t->at, search && !is_pinned, &dual->xi[k], work);
    } else if (PG_HAS_STACK && t->role == PG_IN_DOMAIN && dual->length[k] != 0) {
      dual->of_rows -= pg_support_of_set(p, t, PG_DOMAIN, point, work, work + t->size);
      dual->exact = dual->exact && pg_largest(t->size, work) == 0;
    }
  }
}

/* Finds the multiple of y that proves the most. */
static void scale_for_bound(const dual_ray *ray, bool may_gain, bool search, pg_dual *dual) {
  dual->scale = ray->count > 0 ? pg_min(1, 1 / ray->polar) : 1 / ray->polar;
  dual->bound = along_ray(ray, dual->scale);
  if (ray->count > 0 && may_gain && (search || !(dual->bound > -PG_INF))) {
    dual->scale = 1 / pg_maximize(along_inverted_ray, ray, ray->polar, 1);
    dual->bound = along_ray(ray, dual->scale);
  }
  if (!(dual->bound > -PG_INF))
    dual->bound = -PG_INF;
}

#if PG_HAS_OUTLIERS
/* A second cost may keep the multiplier short of the outliers' slopes. The bound then holds for the
 * caller's misfit with that share of what they have lost. */
static void check_pins(const pg_problem *p, const pg_point *point, pg_dual *dual) {
  const pg_term *misfit = &p->terms[PG_MISFIT];
  pg_real xi = dual->xi[PG_MISFIT];
  if (misfit->role == PG_COST && p->terms[PG_OBJECTIVE].role == PG_COST) {
    dual->pinned = pg_xi_to_pin(p, point) / xi;
    dual->leak += pg_abs((1 - dual->pinned) * dual->bound);
  }
  dual->exact = dual->exact && pg_is_pinned(&p->far, misfit->h, p->c, dual->pinned * xi, point->y);
}
#endif

pg_dual pg_measure_dual(const pg_problem *p, const pg_point *point, bool search, pg_real *work) {
  pg_dual dual = {.pinned = 1, .exact = true};
  pg_real *s = work, *rest = work + p->n;
  pg_copy(p->count, point->xi, dual.xi);
  measure_rows_of_dual(p, point, search, &dual, work);
  dual.support = dual.of_rows - pg_find_violation(p, point, s, rest);
  pg_real leak = pg_dot(p->n, s, point->x);
  dual.exact = dual.exact && pg_is_rounding(p, s, pg_norm(p->count, dual.length));
  if (dual.exact) /* a bound that counts as proved may lose by this x, but never gain */
    leak = pg_abs(leak);
  pg_add(p->n, point->s, -1, s, s);
  dual_ray ray = {.work = rest};
  for (size_t k = 0; k < p->count; k++) {
    const pg_term *t = &p->terms[k];
    if (t->role == PG_COST)
      add_to_ray(&ray, t->h, (t->on_x ? s : point->y) + t->at, t->weight);
    else if (t->on_x && t->role == PG_LEVEL)
      dual.support -= pg_support_of_level(t, s + t->at, search, &dual.xi[k], rest);
    else if (t->on_x && t->role == PG_IN_MINIMIZERS && t->size > 0)
      dual.xi[k] = t->h->kernels.conjugate ? PG_INF : pg_polar_of(t->h, s + t->at);
  }
  ray.gain = dual.support - leak;
  scale_for_bound(&ray, ray.gain > 0 || !pg_minimizes_f(p), search, &dual);
  for (size_t k = 0; k < p->count; k++)
    dual.xi[k] = p->terms[k].role == PG_COST ? p->terms[k].weight / dual.scale : dual.xi[k];
  dual.leak = dual.scale * pg_abs(leak);
  pg_scale(p->count, dual.scale, dual.length, dual.length);
  if (PG_HAS_OUTLIERS && p->far.count > 0 && p->terms[PG_MISFIT].role != PG_IN_DOMAIN)
    check_pins(p, point, &dual);
  return dual;
}
