#include "polargen/convex/outliers.h"

#include "polargen/base/vector.h"

#if PG_HAS_OUTLIERS
/* The reach is this many times the median entry, which few fits move by. */
#define REACH_OVER_MEDIAN 100
/* A fit's own pull on a row is of the size of g's bend, so the reach clears that by this factor. */
#define REACH_OVER_BEND 10
/* Entries within this many reaches cost the methods little, and are often real signal. */
#define HARMLESS_REACHES PG_BY_PRECISION(100, 4)

static pg_real slope_of_pieces(const pg_function *g, pg_real side) {
  pg_real slope = 0;
  for (size_t k = 0; k < g->piece_count; k++) {
    pg_piece piece = g->piece(g, k);
    if (piece.gain != 0)
      slope += piece.gain * (side * piece.gain > 0 ? piece.hi : piece.lo);
  }
  return slope;
}

/* For a g that is no sum over entries, all that this says is whether its slopes are bounded. */
static pg_real slope_by_polar(const pg_function *g, pg_real side, pg_real *work) {
  pg_fill(g->size, side, work);
  if (g->kernels.clip_dual)
    g->kernels.clip_dual(g, work);
  return pg_largest(g->size, work) == 0 ? 0 : side / g->kernels.polar(g, work);
}

/* The |r| past which every piece is straight, where it ever is. */
static pg_real bend_of_pieces(const pg_function *g) {
  pg_real bend = 0;
  for (size_t k = 0; k < g->piece_count; k++) {
    pg_piece piece = g->piece(g, k);
    pg_real end = pg_max(piece.lo > -PG_INF ? -piece.lo : 0, piece.hi < PG_INF ? piece.hi : 0);
    if (piece.gain != 0)
      bend = pg_max(bend, (pg_abs(piece.offset) + piece.curvature * end) / pg_abs(piece.gain));
  }
  return bend;
}

static size_t count_over(size_t m, const pg_real *c, pg_real size) {
  size_t count = 0;
  for (size_t i = 0; i < m; i++)
    count += pg_abs(c[i]) > size;
  return count;
}

/* The median size of the entries over `noise`, to a factor of 2, or `most` if it is over that. */
static pg_real median_size(size_t m, const pg_real *c, pg_real noise, pg_real most) {
  size_t half = count_over(m, c, noise) / 2;
  pg_real size = most;
  while (half > 0 && count_over(m, c, size / 2) <= half)
    size /= 2;
  return half > 0 ? size : 0;
}

pg_outliers pg_find_outliers(const pg_function *g, const pg_real *c, pg_real noise, pg_real stretch,
                             pg_real *work) {
  const pg_outliers none = {.reach = PG_INF, .bulk = PG_INF};
  pg_outliers far = none;
  size_t m = g->size;
  if (g->kernels.clip || g->radial)
    return none;
  pg_real harmless = pg_largest(m, c) / HARMLESS_REACHES;
  pg_real median = median_size(m, c, noise, 2 * harmless / REACH_OVER_MEDIAN);
  far.reach = stretch * pg_max(REACH_OVER_MEDIAN * median, REACH_OVER_BEND * bend_of_pieces(g));
  if (!(far.reach > 0 && far.reach < harmless))
    return none;
  for (int above = 0; above < 2; above++) {
    pg_real side = above ? 1 : -1;
    far.slopes[above] =
        g->piece_count > 0 ? slope_of_pieces(g, side) : slope_by_polar(g, side, work);
  }
  for (size_t i = 0; i < m; i++) {
    bool is_far = pg_is_finite(pg_outlier_slope(&far, g, c, i));
    work[i] = is_far ? 0 : c[i];
    far.count += is_far;
  }
  if (far.count == 0)
    return none;
  far.bulk = g->kernels.value(g, work);
  far.count = g->piece_count > 0 ? far.count : 0;
  return far;
}

void pg_pin(const pg_outliers *far, const pg_function *g, const pg_real *c, pg_real xi,
            pg_real *y) {
  for (size_t i = 0; far->count > 0 && i < g->size; i++) {
    pg_real slope = pg_outlier_slope(far, g, c, i);
    y[i] = pg_is_finite(slope) ? xi * slope : y[i];
  }
}

/* To the rounding of the few products and quotients that rescale y and xi. */
bool pg_is_pinned(const pg_outliers *far, const pg_function *g, const pg_real *c, pg_real xi,
                  const pg_real *y) {
  for (size_t i = 0; far->count > 0 && i < g->size; i++) {
    pg_real slope = pg_outlier_slope(far, g, c, i);
    if (pg_is_finite(slope) && !(pg_abs(y[i] - xi * slope) <= PG_FEW_ROUNDINGS * pg_abs(y[i])))
      return false;
  }
  return true;
}

bool pg_is_chasing(const pg_outliers *far, const pg_function *g, const pg_real *c,
                   const pg_real *v) {
  for (size_t i = 0; far->count > 0 && i < g->size; i++)
    if (pg_is_finite(pg_outlier_slope(far, g, c, i)) && 2 * v[i] / c[i] > 1)
      return true;
  return false;
}
#endif
