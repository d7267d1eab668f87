#include "polargen/functions/norminf.h"

#include "polargen/base/vector.h"
#include "polargen/cones/max_cone.h"
#include "polargen/convex/groups.h"
#include "polargen/functions/gauge.h"

static pg_real norminf_value(const pg_function *h, const pg_real *x) {
  return pg_largest(h->size, x);
}

static pg_real norminf_polar(const pg_function *h, const pg_real *s) {
  pg_tally sum = {0, 0};
  for (size_t i = 0; i < h->size; i++)
    pg_add_to_tally(&sum, pg_abs(s[i]));
  return pg_total_of(sum);
}

/* Returns the total that is cut off. */
static pg_real norminf_clamp(const pg_function *h, const pg_prox *at, pg_real bound) {
  pg_real cut = 0;
  PG_SIMD_SUM(cut)
  for (size_t i = 0; i < h->size; i++) {
    at->x[i] = pg_clamp(at->p[i], -bound, bound) + 0;
    at->slope[i] = pg_abs(at->p[i]) < bound ? 1 : 0;
    cut += pg_abs(at->p[i] - at->x[i]);
  }
  return cut;
}

/* Clamps at the bound that cuts off a total of theta. The clamped entries move as one. */
static pg_real norminf_prox(const pg_function *h, const pg_prox *at) {
  for (size_t i = 0; i < h->size; i++) {
    at->x[i] = pg_abs(at->p[i]);
    at->slope[i] = 1;
  }
  pg_real bound = pg_find_threshold(h->size, at->x, at->slope, pg_uniform_step(at), 0);
  norminf_clamp(h, at, bound);
  for (size_t i = 0; i < h->size; i++)
    h->reals[i] = at->slope[i] == 0 ? at->x[i] : 0;
  if (bound > 0)
    at->slope[pg_make_mirror(pg_groups_of(h), 0, h->reals)] = 1;
  return bound;
}

static pg_real norminf_project(const pg_function *h, const pg_prox *at, pg_real radius,
                               pg_real *border) {
  if (border)
    pg_fill(h->size, 0, border);
  return norminf_clamp(h, at, radius) / (at->metric ? at->metric[0] : 1);
}

void pg_norminf(pg_function *h) {
  h->kernels = (pg_kernels){.prepare = pg_prepare_one_group,
                            .value = norminf_value,
                            .prox = norminf_prox,
                            .minimizer = pg_minimizer_at_zero,
                            .rotate = pg_rotate_groups,
                            .polar = norminf_polar,
                            .tie = pg_tie_all,
                            .project = norminf_project};
  if (PG_HAS_INTERIOR)
    h->cone = pg_max_cone;
  h->real_count = h->size;
  h->int_count = pg_groups_needs(h->size);
}
