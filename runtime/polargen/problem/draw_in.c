#include "polargen/problem/draw_in.h"

#include "polargen/problem/place.h"

/* The outliers' first stretch after 1. Each later one is the square of the last, so few are tried.
 */
#define FIRST_STRETCH 100

/* What they lose is summed from b itself, with twice
 * the digits, since sigma may exceed it by very little. */
pg_real pg_draw_in_outliers(pg_setup *setup, pg_real *work) {
  const pg_function *g = setup->whole.terms[PG_MISFIT].h;
  const pg_real *offset = setup->statement.offset.array;
  pg_outliers *far = &setup->whole.far;
  pg_real kept = 0;
  *far =
      pg_find_outliers(g, setup->c, PG_MANY_ROUNDINGS * pg_abs(setup->shift), setup->stretch, work);
  setup->stretch = pg_max(setup->stretch * setup->stretch, FIRST_STRETCH);
  setup->drawn_in = (pg_wide){0, 0};
  setup->moved = 0;
  for (size_t i = 0; far->count > 0 && i < g->size; i++) {
    pg_real slope = pg_outlier_slope(far, g, setup->c, i), rate = g->factor * slope;
    if (!pg_is_finite(slope))
      continue;
    setup->c[i] = pg_copysign(far->reach, setup->c[i]);
    setup->drawn_in = pg_wide_add_product(setup->drawn_in, rate, setup->data.b[i]);
    if (offset)
      setup->drawn_in = pg_wide_add_product(setup->drawn_in, -rate, offset[i]);
    kept += slope * setup->c[i];
    setup->moved += rate * (pg_shift_at(setup, i) + setup->c[i]);
  }
  return kept;
}

/* The caller's sigma, less what the outliers have lost. */
static pg_real reduced_sigma(const pg_setup *setup, pg_real number) {
  pg_wide sigma = {setup->base.head - setup->drawn_in.head, 0};
  sigma = pg_wide_sum(sigma, number);
  pg_real rest = (setup->base.tail - setup->drawn_in.tail) + sigma.tail + setup->moved;
  return (sigma.head + rest) / pg_factor_of(setup, PG_MISFIT);
}

/* Whether sigma lies where the rows that are no outliers decide the answer, and is too coarse to
 * say where. */
static bool is_vague(const pg_setup *setup, pg_real sigma, pg_real blur) {
  const pg_term *misfit = &setup->whole.terms[PG_MISFIT];
  pg_real bulk = setup->whole.far.bulk;
  blur += pg_value_rounding(misfit) * sigma;
  if (!(blur > PG_HIDDEN_SHARE * bulk))
    return false;
  pg_real empty = misfit->h->kernels.value(misfit->h, setup->c);
  return sigma <= empty + blur && sigma >= empty - bulk - blur;
}

pg_real pg_draw_in_for_sigma(pg_setup *setup, pg_real number, pg_real blur, pg_real *work) {
  pg_problem *whole = &setup->whole;
  for (;;) {
    pg_real kept = pg_draw_in_outliers(setup, work), sigma = reduced_sigma(setup, number);
    whole->vague = whole->vague || is_vague(setup, sigma, blur);
    if (whole->far.count == 0 || 2 * sigma > kept)
      return sigma;
    pg_place_c(setup, true);
  }
}
