#include "polargen/functions/psd_trace.h"

#include "polargen/base/arena.h"
#include "polargen/base/vector.h"
#include "polargen/cones/trace_cone.h"
#include "polargen/functions/gauge.h"
#include "polargen/linear/spectral.h"

#include <string.h>

/* The last p of a prox and its decomposition, and room for another. */
typedef struct psd_space {
  size_t order;
  pg_real *p, *q, *values, *spare_q, *spare;
  pg_spectral_work work;
  size_t real_count;
} psd_space;

static psd_space psd_space_of(const pg_function *h) {
  pg_arena arena = {h->reals, NULL, 0, 0};
  psd_space space = {.order = h->shape[0]};
  space.p = pg_take(&arena, h->size);
  space.q = pg_take(&arena, h->size);
  space.spare_q = pg_take(&arena, h->size);
  space.values = pg_take(&arena, space.order);
  space.spare = pg_take(&arena, space.order);
  space.work =
      (pg_spectral_work){pg_take(&arena, pg_spectral_reals(space.order, space.order)), h->ints};
  space.real_count = arena.real_count;
  return space;
}

static bool psd_prepare(pg_function *h, pg_error *error) {
  psd_space space = psd_space_of(h);
  (void)error;
  pg_fill(h->size, 0, space.p);
  pg_eigen(space.order, space.p, space.values, space.q, space.work);
  return true;
}

static pg_real psd_value(const pg_function *h, const pg_real *x) {
  pg_real trace = 0;
  for (size_t i = 0; i < h->size; i += h->shape[0] + 1)
    trace += x[i];
  return trace;
}

static pg_real psd_polar(const pg_function *h, const pg_real *s) {
  psd_space space = psd_space_of(h);
  pg_eigen(space.order, s, space.spare, NULL, space.work);
  return pg_max(0, space.spare[space.order - 1]);
}

/* x := Q diag(max(values - cut, 0)) Q'. */
static void psd_cut(const psd_space *space, const pg_real *q, const pg_real *values, pg_real cut,
                    pg_real *x) {
  for (size_t k = 0; k < space->order; k++)
    space->spare[k] = pg_max(0, values[k] - cut);
  pg_compose(space->order, space->order, q, space->spare, q, x, space->work);
  pg_symmetrize(space->order, x);
}

static void psd_clip(const pg_function *h, pg_real *x) {
  psd_space space = psd_space_of(h);
  pg_eigen(space.order, x, space.spare, space.spare_q, space.work);
  psd_cut(&space, space.spare_q, space.spare, 0, x);
}

/* In the basis of eigenvectors, the symmetric part of a pair of entries has a divided difference as
 * its slope, and the skew part has none. */
static pg_real psd_prox(const pg_function *h, const pg_prox *at) {
  psd_space space = psd_space_of(h);
  pg_real cut = pg_uniform_step(at);
  if (memcmp(space.p, at->p, h->size * sizeof *at->p) != 0) {
    pg_copy(h->size, at->p, space.p);
    pg_eigen(space.order, space.p, space.values, space.q, space.work);
  }
  psd_cut(&space, space.q, space.values, cut, at->x);
  for (size_t j = 0; j < space.order; j++)
    for (size_t i = 0; i < space.order; i++)
      at->slope[i + j * space.order] =
          i <= j ? pg_ramp_slope(space.values[i], space.values[j], cut) : 0;
  return pg_sum(space.order, space.spare);
}

static void psd_rotate(const pg_function *h, pg_real *v, bool back) {
  psd_space space = psd_space_of(h);
  if (back)
    pg_split_pairs(space.order, space.order, v);
  pg_sandwich(space.order, space.order, space.q, v, space.q, !back, space.work);
  if (!back)
    pg_split_pairs(space.order, space.order, v);
}

void pg_psd_trace(pg_function *h, size_t order) {
  h->kernels = (pg_kernels){.prepare = psd_prepare,
                            .value = psd_value,
                            .prox = psd_prox,
                            .minimizer = pg_minimizer_at_zero,
                            .rotate = psd_rotate,
                            .clip = psd_clip,
                            .polar = psd_polar,
                            .tie = pg_tie_all};
  if (PG_HAS_INTERIOR)
    h->cone = pg_trace_cone;
  h->shape[0] = order;
  h->effort = PG_EFFORT_OF_DECOMPOSITION + (pg_real)order / 2;
  h->real_count = psd_space_of(h).real_count;
  h->int_count = pg_spectral_ints(order, order);
}
