#include "polargen/methods/dual_sets.h"

#include "polargen/base/search.h"
#include "polargen/base/vector.h"

/* Both outer searches stop at a step of this share, well under any tol. */
#define OUTER_ACCURACY PG_BY_PRECISION(1e-12, 1e-6)
/* lambda is 0 for a point that is in Q, and counts as that once it has fallen by this factor. */
#define VANISHED_LAMBDA PG_BY_PRECISION(1e-9, 1e-4)
/* t falls by at most this factor in a step, since x is z / t. */
#define LARGEST_FALL_OF_T 1000

/* The projection onto Q is (y + lambda d, alpha + lambda weight), where d = c - r and r is the
 * projection of c + y / lambda onto g's level set. At the right lambda, c(y) + alpha is 1. */
typedef struct dual_trial {
  pg_real value, rate; /* c(y), and its derivative in lambda */
} dual_trial;

/* The derivative is <d, (I - J) d>, where J is that of the inner projection. */
static dual_trial try_multiplier(const pg_problem *p, pg_nested *work, const pg_real *y,
                                 pg_real lambda) {
  pg_projection *inner = &work->inner;
  const pg_real *r = inner->at.x, *slope = inner->at.slope, *border = inner->border;
  pg_real *d = work->from, value = 0, rate = 0, along = 0;
  pg_add(p->m, p->c, 1 / lambda, y, work->from);
  pg_project(p->g, p->level, inner);
  PG_SIMD_SUM(value)
  for (size_t i = 0; i < p->m; i++) {
    value += (d[i] - r[i]) * (p->c[i] - r[i]);
    d[i] = p->c[i] - r[i];
  }
  if (inner->rotated)
    p->g->kernels.rotate(p->g, d, false);
  PG_SIMD_SUM(rate, along)
  for (size_t i = 0; i < p->m; i++) {
    rate += (1 - slope[i]) * d[i] * d[i];
    along += border[i] * d[i];
  }
  return (dual_trial){lambda * value, rate + along * along};
}

/* For the 2-norm, all depends on y through its parts along c and across it. */
typedef struct dual_plane {
  pg_real c_norm, along, across, sigma;
} dual_plane;

static dual_plane plane_of(const pg_problem *p, const pg_real *y, pg_real *work) {
  pg_real c_norm = pg_norm(p->m, p->c), along = pg_dot(p->m, p->c, y) / c_norm;
  pg_add(p->m, y, -along / c_norm, p->c, work);
  return (dual_plane){c_norm, along, pg_norm(p->m, work), p->level};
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

pg_real pg_project_dual_set(const pg_problem *p, pg_nested *work, pg_real weight, pg_real *y,
                            pg_real *alpha, pg_real *xi) {
  bool radial = p->g->radial && !p->g->nonnegative;
  dual_plane plane = radial ? plane_of(p, y, work->from) : (dual_plane){0, 0, 0, 0};
  pg_search search = pg_start_search(work->outer);
  pg_real lambda = search.at, least = lambda * VANISHED_LAMBDA, excess, step;
  do {
    work->inner.at.theta *= lambda / search.at; /* xi changes less than theta does */
    lambda = search.at;
    dual_trial trial =
        radial ? try_multiplier_in_plane(&plane, lambda) : try_multiplier(p, work, y, lambda);
    excess = trial.value + *alpha + lambda * weight - 1;
    step = -excess / (trial.rate + weight);
  } while (pg_abs(step) > OUTER_ACCURACY * lambda && lambda > least &&
           pg_search_on(&search, excess < 0, lambda + step));
  *alpha += lambda * weight;
  if (radial) {
    pg_real radius = radius_in_plane(&plane, lambda);
    *xi = pg_max(radius - lambda * p->level, 0);
    pg_add(p->m, y, lambda, p->c, y);
    pg_scale(p->m, *xi / radius, y, y);
  } else {
    *xi = lambda * work->inner.at.theta;
    for (size_t i = 0; i < p->m; i++)
      y[i] += lambda * (p->c[i] - work->inner.at.x[i]);
  }
  if (!(lambda > least))
    return 0;
  return work->outer = lambda;
}

/* For a given t the nearest z is t x, where x is the projection of z / t onto {f <= 1 / t}.
 * Returns the derivative in t of half the squared distance, apart from t's own term. */
static pg_real try_scale(const pg_problem *p, pg_nested *work, const pg_real *z, pg_real t) {
  const pg_prox *at = &work->inner.at;
  pg_real pull = 0;
  pg_scale(p->f->size, 1 / t, z, work->from);
  pg_project(p->f, 1 / t, &work->inner);
  PG_SIMD_SUM(pull)
  for (size_t j = 0; j < p->f->size; j++)
    pull += (at->p[j] - at->x[j]) * at->x[j] / at->metric[j];
  return at->theta - t * pull;
}

void pg_project_polar_set(const pg_problem *p, pg_nested *work, pg_real weight, pg_real *z,
                          pg_real *t) {
  z += p->first;
  if (weight == 0) {
    pg_copy(p->f->size, z, work->from);
    pg_project(p->f, 1, &work->inner);
    pg_copy(p->f->size, work->inner.at.x, z);
    return;
  }
  pg_search search = pg_start_search(work->outer);
  pg_real at = search.at, least = at / LARGEST_FALL_OF_T, rate = 1, gradient = 0, step;
  do { /* the secant method */
    pg_real fresh = weight * try_scale(p, work, z, search.at) + search.at - *t;
    if (search.at != at)
      rate = pg_max((fresh - gradient) / (search.at - at), 1);
    at = search.at;
    gradient = fresh;
    step = -gradient / rate;
  } while (pg_abs(step) > OUTER_ACCURACY * at && at > least &&
           pg_search_on(&search, gradient < 0, at + step));
  pg_scale(p->f->size, at, work->inner.at.x, z);
  *t = at;
  if (at > least)
    work->outer = at;
}
