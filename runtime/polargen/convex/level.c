#include "polargen/convex/level.h"

#include "polargen/base/search.h"
#include "polargen/base/vector.h"

/* With no earlier theta, the search starts this many times under |p|^2 / level. */
#define FIRST_THETA_DIVISOR 16
/* After a move this small, Newton's next would be lost in rounding. */
#define LAST_MOVE PG_BY_PRECISION(1e-8, 3e-4)
/* Beyond any bound that a spec may set, and safe to square. */
#define FAR_CORNER PG_BY_PRECISION(1e100, 1e18)
/* A wall this many lengths away is left out of a box: it would multiply the rounding in s. */
#define IDLE_LENGTHS 1000

#if PG_HAS_CURVED_SETS
/* A prox with this share of an ordinary theta stands for the projection onto a curved domain. A
 * gauge's prox has no smallest step, so there the share is smaller still. */
#define THETA_OF_DOMAIN PG_BY_PRECISION(1e-10, 1e-5)
/* A point this many ordinary lengths away projects with a normal close to its own direction. */
#define NORMAL_LENGTHS 1000
#endif

/* With u = (p - x) / theta and J = dx/dp, h(x) falls at the rate <u, J u> as theta grows. Returns
 * theta^2 times that, and leaves theta J u in the border. */
static pg_real rate_of_fall(const pg_function *h, const pg_projection *onto) {
  const pg_prox *at = &onto->at;
  pg_real *border = onto->border, rate = 0;
  pg_add(h->size, at->p, -1, at->x, border);
  for (size_t i = 0; at->metric && i < h->size; i++)
    border[i] /= pg_sqrt(at->metric[i]);
  if (PG_HAS_CURVED_SETS && h->kernels.rotate)
    h->kernels.rotate(h, border, false);
  PG_SIMD_SUM(rate)
  for (size_t i = 0; i < h->size; i++) {
    rate += at->slope[i] * border[i] * border[i];
    border[i] *= at->slope[i];
  }
  return rate;
}

/* Projects onto the domain, and says whether that point is low enough. */
static bool is_inside(const pg_function *h, pg_real level, pg_projection *onto) {
  pg_project_extreme(h, PG_DOMAIN, &onto->at);
  if (!(h->kernels.value(h, onto->at.x) <= level))
    return false;
  onto->at.theta = 0;
  onto->rotated = onto->rotated && !pg_is_box(h, PG_DOMAIN);
  pg_fill(h->size, 0, onto->border);
  return true;
}

/* Newton's method for theta. Far from the root it acts on 1 / sqrt(h), which is linear in theta for
 * a quadratic h. */
static void search_for_theta(const pg_function *h, pg_real level, pg_projection *onto) {
  pg_prox *at = &onto->at;
  bool outside = !(at->theta > 0 && at->theta < PG_INF);
  if (outside)
    at->theta = pg_dot(h->size, at->p, at->p) / level / FIRST_THETA_DIVISOR;
  pg_search search = pg_start_search(at->theta);
  at->theta = search.at;
  if (outside && is_inside(h, level, onto))
    return;
  pg_real rate, proposal, value;
  do {
    at->theta = search.at;
    value = h->kernels.prox(h, at);
    rate = rate_of_fall(h, onto);
    pg_real ratio = value / level, step = at->theta * (value - level) / rate;
    if (ratio > 2)
      step *= 2 * ratio / (1 + pg_sqrt(ratio));
    proposal = at->theta * (1 + step);
    if (!outside && ratio < 1 && !(2 * step > -1)) {
      if (is_inside(h, level, onto))
        return;
      outside = true;
    } else if (pg_abs(ratio - 1) <= PG_MANY_ROUNDINGS ||
               (search.last_move < LAST_MOVE && pg_abs(step) < search.last_move)) {
      break;
    }
  } while (pg_search_on(&search, !(value <= level), proposal));
  pg_scale(h->size, rate > 0 ? 1 / pg_sqrt(rate) : 0, onto->border, onto->border);
}

void pg_project(const pg_function *h, pg_real level, pg_projection *onto) {
  onto->rotated = h->kernels.rotate != NULL;
  if (level == 0) {
    pg_project_extreme(h, PG_MINIMIZERS, &onto->at);
    onto->at.theta = PG_INF;
    onto->rotated = onto->rotated && !pg_is_box(h, PG_MINIMIZERS);
    pg_fill(h->size, 0, onto->border);
  } else if (h->kernels.project) {
    onto->at.theta = h->kernels.project(h, &onto->at, level, onto->border);
    onto->rotated = pg_parts_of(h) > 1;
  } else {
    search_for_theta(h, level, onto);
  }
}

bool pg_is_box(const pg_function *h, pg_extreme set) {
  (void)h, (void)set;
  if (PG_HAS_STACK && h->operands)
    return !h->has_curved[set];
  if (PG_HAS_WIDTH && h->parts > 1)
    return !h->has_curved[set];
  if (PG_HAS_CURVED_SETS && h->kernels.tie && set == PG_DOMAIN)
    return !h->kernels.clip || h->nonnegative;
  if (PG_HAS_CURVED_SETS && h->kernels.tie) /* groups are 0 or free */
    return h->labels || (!h->kernels.conjugate && !h->kernels.clip_dual);
  return true;
}

void pg_project_extreme(const pg_function *h, pg_extreme set, const pg_prox *at) {
  pg_prox plain = *at;
  if (h->size == 0)
    return;
  if (set == PG_MINIMIZERS) {
    plain.metric = NULL; /* it is uniform wherever it would matter */
    h->kernels.minimizer(h, &plain);
  } else if (PG_HAS_CURVED_SETS && !pg_is_box(h, set)) {
    plain.theta *= h->kernels.conjugate ? THETA_OF_DOMAIN : PG_EPSILON * PG_EPSILON;
    h->kernels.prox(h, &plain);
  } else {
    pg_copy(h->size, at->p, at->x);
    if (h->kernels.clip)
      h->kernels.clip(h, at->x);
    for (size_t i = 0; i < h->size; i++)
      at->slope[i] = at->x[i] == at->p[i] ? 1 : 0;
  }
}

void pg_farthest_corner(const pg_function *h, pg_extreme set, pg_real *s, pg_real *corner,
                        pg_real *work) {
  for (size_t i = 0; i < h->size; i++)
    s[i] = pg_copysign(FAR_CORNER, s[i]);
  pg_fill(h->size, 0, corner);
  pg_project_extreme(h, set, &(pg_prox){1, NULL, s, corner, work});
  for (size_t i = 0; i < h->size; i++)
    corner[i] = 2 * pg_abs(corner[i]) > FAR_CORNER ? corner[i] * PG_INF : corner[i];
}

pg_real pg_support(const pg_function *h, pg_extreme set, const pg_real *near, pg_real length,
                   const pg_real *s, pg_real *rest, pg_real *work) {
  size_t n = h->size;
  pg_real *point = work, *slope = work + n, support = 0;
  if (PG_HAS_CURVED_SETS && !pg_is_box(h, set)) {
    /* What a projection removes from near + step s is normal to the set. */
    pg_real size = pg_norm(n, s), step = size > 0 ? NORMAL_LENGTHS * length / size : 1;
    pg_add(n, near, step, s, rest);
    pg_project_extreme(h, set, &(pg_prox){step, NULL, rest, point, slope});
    for (size_t i = 0; i < n; i++) {
      rest[i] = (point[i] - near[i]) / step;
      support += (s[i] - rest[i]) * point[i];
    }
    return support;
  }
  pg_copy(n, s, rest);
  pg_farthest_corner(h, set, rest, point, slope);
  for (size_t i = 0; i < n; i++) {
    bool bounded = pg_abs(point[i] - near[i]) < IDLE_LENGTHS * length;
    rest[i] = bounded ? 0 : s[i];
    support += bounded ? s[i] * point[i] : 0;
  }
  return support;
}
