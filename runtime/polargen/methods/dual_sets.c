#include "polargen/methods/dual_sets.h"

#include "polargen/base/search.h"
#include "polargen/base/vector.h"

/* Both outer searches stop at a step of this share, well under any tol. */
#define OUTER_ACCURACY PG_BY_PRECISION(1e-12, 1e-6)
/* lambda is 0 for a point that is in Q, and counts as that once it has fallen by this factor. Any
 * further, and the inner projection is lost in rounding. */
#define VANISHED_LAMBDA PG_BY_PRECISION(1e-9, 1e-4)

/* The projection onto Q is (y + lambda d, alpha + lambda weight), where d = c - r and r is the
 * projection of c + y / lambda onto the constraints. At the right lambda, c(y) + alpha is 1. */
typedef struct dual_trial {
  pg_real value, rate; /* c(y), and its derivative in lambda */
} dual_trial;

/* The derivative is <d, (I - J) d>, where J is that of the inner projection. */
static void try_term(const pg_problem *p, size_t k, pg_proxes *inner, const pg_real *y,
                     pg_real lambda, dual_trial *trial) {
  const pg_term *t = &p->terms[k];
  const pg_real *r = inner->to + t->at, *slope = inner->slope + t->at, *c = p->c + t->at;
  pg_real *d = inner->from + t->at, value = 0, rate = 0;
  pg_add(t->size, c, 1 / lambda, y + t->at, d);
  pg_prox_one(p, k, 1, inner);
  PG_SIMD_SUM(value)
  for (size_t i = 0; i < t->size; i++) {
    value += (d[i] - r[i]) * (c[i] - r[i]);
    d[i] = c[i] - r[i];
  }
  if (PG_HAS_CURVED_SETS && inner->rotated[k])
    t->h->kernels.rotate(t->h, d, false);
  PG_SIMD_SUM(rate)
  for (size_t i = 0; i < t->size; i++)
    rate += (1 - slope[i]) * d[i] * d[i];
  pg_real along = t->role == PG_LEVEL ? pg_dot(t->size, inner->border + t->at, d) : 0;
  trial->value += lambda * value;
  trial->rate += rate + along * along;
}

static bool belongs_to_q(const pg_term *t) {
  return !t->on_x && t->role != PG_COST;
}

static dual_trial try_multiplier(const pg_problem *p, pg_proxes *inner, const pg_real *y,
                                 pg_real lambda) {
  dual_trial trial = {0, 0};
  for (size_t k = 0; k < p->count; k++)
    if (belongs_to_q(&p->terms[k]))
      try_term(p, k, inner, y, lambda, &trial);
  return trial;
}

typedef struct dual_plane dual_plane;

#if PG_HAS_RADIAL
/* For the 2-norm, all depends on y through its parts along c and across it. */
struct dual_plane {
  pg_real c_norm, along, across, sigma;
};

static dual_plane plane_of(const pg_problem *p, const pg_real *y, pg_real *work) {
  const pg_term *misfit = &p->terms[PG_MISFIT];
  size_t m = misfit->size;
  pg_real c_norm = pg_norm(m, p->c), along = pg_dot(m, p->c, y) / c_norm;
  pg_add(m, y, -along / c_norm, p->c, work);
  return (dual_plane){c_norm, along, pg_norm(m, work), misfit->aim};
}

static bool lies_in_plane(const pg_problem *p) {
  const pg_function *g = p->terms[PG_MISFIT].h;
  const pg_term *further = p->terms + PG_FURTHER;
  bool is_alone = p->count == PG_FURTHER || further->on_x;
  return is_alone && g->radial && !g->nonnegative && pg_largest(g->size, p->c) > 0;
}

static pg_real radius_in_plane(const dual_plane *plane, pg_real lambda) {
  pg_real along = plane->along + lambda * plane->c_norm;
  return pg_sqrt(along * along + plane->across * plane->across);
}

static dual_trial try_multiplier_in_plane(const dual_plane *plane, pg_real lambda) {
  pg_real radius = radius_in_plane(plane, lambda), c = plane->c_norm;
  pg_real kept = pg_max(1 - lambda * plane->sigma / radius, 0);
  pg_real reach = c * (plane->along + lambda * c) / radius - plane->sigma;
  pg_real across = c * plane->across / radius;
  return (dual_trial){kept * radius * reach, kept > 0 ? reach * reach + kept * across * across : 0};
}

static void finish_in_plane(const pg_problem *p, const dual_plane *plane, pg_real lambda,
                            pg_real *y, pg_real *xi) {
  size_t m = p->terms[PG_MISFIT].size;
  pg_real radius = radius_in_plane(plane, lambda);
  xi[PG_MISFIT] = pg_max(radius - lambda * plane->sigma, 0);
  pg_add(m, y, lambda, p->c, y);
  pg_scale(m, xi[PG_MISFIT] / radius, y, y);
}
#endif

/* Once lambda has vanished, y only enters its cone. What is left of lambda would keep it from
 * proving infeasibility. */
static void finish_by_terms(const pg_problem *p, const pg_nested *work, pg_real lambda, pg_real *y,
                            pg_real *xi) {
  const pg_proxes *inner = &work->inner;
  for (size_t k = 0; k < p->count; k++) {
    const pg_term *t = &p->terms[k];
    if (!belongs_to_q(t))
      continue;
    xi[k] = lambda * inner->theta[k];
    if (lambda == work->outer || !pg_is_constraint(t))
      for (size_t i = t->at; i < t->at + t->size; i++)
        y[i] += lambda * (p->c[i] - inner->to[i]);
    else if (t->h->kernels.clip_dual)
      t->h->kernels.clip_dual(t->h, y + t->at);
  }
}

/* Newton's method for lambda, with either kind of trial. */
static pg_real search_for_lambda(const pg_problem *p, pg_nested *work, const dual_plane *plane,
                                 pg_real weight, const pg_real *y, pg_real alpha) {
  pg_search search = pg_start_search(work->outer);
  pg_real lambda = search.at, least = lambda * VANISHED_LAMBDA, excess, step;
  (void)plane;
  do { /* xi changes less than theta does */
    pg_scale(p->count, lambda / search.at, work->inner.theta, work->inner.theta);
    lambda = search.at;
    dual_trial trial;
    if (PG_HAS_RADIAL && plane)
      trial = try_multiplier_in_plane(plane, lambda);
    else
      trial = try_multiplier(p, &work->inner, y, lambda);
    excess = trial.value + alpha + lambda * weight - 1;
    step = -excess / (trial.rate + weight);
  } while (pg_abs(step) > OUTER_ACCURACY * lambda && lambda > least &&
           pg_search_on(&search, excess < 0, lambda + step));
  work->outer = lambda > least ? lambda : work->outer;
  return lambda;
}

pg_real pg_project_dual_set(const pg_problem *p, pg_nested *work, pg_real weight, pg_real *y,
                            pg_real *alpha, pg_real *xi) {
  pg_real lambda;
  if (PG_HAS_RADIAL && lies_in_plane(p)) {
    const dual_plane plane = plane_of(p, y, work->inner.from);
    lambda = search_for_lambda(p, work, &plane, weight, y, *alpha);
    finish_in_plane(p, &plane, lambda == work->outer ? lambda : 0, y, xi);
  } else {
    lambda = search_for_lambda(p, work, NULL, weight, y, *alpha);
    finish_by_terms(p, work, lambda, y, xi);
  }
  *alpha += lambda * weight;
  return lambda == work->outer ? lambda : 0;
}

#if PG_HAS_PERSPECTIVE
/* t falls by at most this factor in a step, since x is z / t. */
#define LARGEST_FALL_OF_T 1000

/* For a given t the nearest z is t x, where x is the projection of z / t onto {f <= 1 / t}, or onto
 * the set. Returns the derivative in t of half the squared distance, apart from t's own term. */
static pg_real try_scale(const pg_term *term, pg_projection *onto, const pg_real *z, pg_real t) {
  const pg_prox *at = &onto->at;
  pg_real pull = 0;
  pg_scale(term->size, 1 / t, z, (pg_real *)at->p);
  if (term->role == PG_COST)
    pg_project(term->h, 1 / t, onto);
  else
    pg_prox_of_term(term, 1, onto);
  PG_SIMD_SUM(pull)
  for (size_t j = 0; j < term->size; j++)
    pull += (at->p[j] - at->x[j]) * at->x[j] / (at->metric ? at->metric[j] : 1);
  return (term->role == PG_COST ? at->theta : 0) - t * pull;
}

/* The secant method. Returns the t at which it last projected. */
static pg_real search_for_scale(const pg_term *term, pg_projection *onto, pg_real weight,
                                const pg_real *z, pg_real t, pg_real *guess) {
  pg_search search = pg_start_search(*guess);
  pg_real at = search.at, least = at / LARGEST_FALL_OF_T, rate = 1, gradient = 0, step;
  do {
    pg_real fresh = weight * try_scale(term, onto, z, search.at) + search.at - t;
    if (search.at != at)
      rate = pg_max((fresh - gradient) / (search.at - at), 1);
    at = search.at;
    gradient = fresh;
    step = -gradient / rate;
  } while (pg_abs(step) > OUTER_ACCURACY * at && at > least &&
           pg_search_on(&search, gradient < 0, at + step));
  *guess = at > least ? at : *guess;
  return at;
}
#endif

void pg_project_polar_set(const pg_problem *p, size_t k, pg_nested *work, pg_real weight,
                          pg_real *z, pg_real *t) {
  const pg_term *term = &p->terms[k];
  pg_projection onto = pg_part_of_proxes(p, k, &work->inner);
  z += term->at;
  if (PG_HAS_PERSPECTIVE && weight != 0) {
    *t = search_for_scale(term, &onto, weight, z, *t, &work->outer);
  } else {
    pg_copy(term->size, z, work->inner.from + term->at);
    pg_project(term->h, 1, &onto);
  }
  pg_scale(term->size, weight == 0 ? 1 : *t, onto.at.x, z);
  work->inner.theta[k] = onto.at.theta;
}
