#include "polargen/functions/norm2.h"

#include "polargen/base/vector.h"
#include "polargen/cones/second_order_cone.h"
#include "polargen/cones/smooth_cone.h"
#include "polargen/convex/groups.h"
#include "polargen/functions/gauge.h"

static pg_real norm2_value(const pg_function *h, const pg_real *x) {
  return pg_norm(h->size, x);
}

/* x := kept p, with that slope. */
static void norm2_shrink(const pg_function *h, const pg_prox *at, pg_real kept) {
  if (kept == 0)
    pg_fill(h->size, 0, at->x);
  else
    pg_scale(h->size, kept, at->p, at->x);
  pg_fill(h->size, kept, at->slope);
}

static pg_real norm2_prox(const pg_function *h, const pg_prox *at) {
  pg_real length = pg_norm(h->size, at->p), step = pg_uniform_step(at);
  pg_real kept = length <= step ? 0 : (length - step) / length;
  norm2_shrink(h, at, kept);
  pg_copy(h->size, at->x, h->reals);
  if (kept > 0)
    at->slope[pg_make_mirror(pg_groups_of(h), 0, h->reals)] = 1;
  return kept * length;
}

static pg_real norm2_project(const pg_function *h, const pg_prox *at, pg_real radius,
                             pg_real *border) {
  pg_real length = pg_norm(h->size, at->p), kept = pg_min(1, radius / length);
  norm2_shrink(h, at, kept);
  if (border)
    pg_scale(h->size, kept < 1 ? pg_sqrt(kept) / length : 0, at->p, border);
  return pg_max(0, length - radius) / (at->metric ? at->metric[0] : 1);
}

#if PG_HAS_INTERIOR
/* Where its square serves, the Hessian is diagonal, and so costs no copy of a tall K. */
static void norm2_cone(pg_cone *cone) {
  (cone->radius > 0 ? pg_smooth_cone : pg_second_order_cone)(cone);
}
#endif

void pg_norm2(pg_function *h) {
  h->kernels = (pg_kernels){.prepare = pg_prepare_one_group,
                            .value = norm2_value,
                            .prox = norm2_prox,
                            .minimizer = pg_minimizer_at_zero,
                            .rotate = pg_rotate_groups,
                            .polar = norm2_value,
                            .tie = pg_tie_all,
                            .project = norm2_project};
  if (PG_HAS_INTERIOR)
    h->cone = norm2_cone;
  h->radial = true;
  h->real_count = h->size;
  h->int_count = pg_groups_needs(h->size);
}
