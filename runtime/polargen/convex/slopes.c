#include "polargen/convex/slopes.h"

#include "polargen/base/vector.h"
#if PG_HAS_WIDTH
#include "polargen/convex/runs.h"
#endif

PG_HOT
void pg_differentiate_pieces(const pg_function *h, const pg_real *x, pg_real *first,
                             pg_real *second) {
  pg_fill(h->size, 0, first);
  pg_fill(h->size, 0, second);
  for (size_t k = 0; k < h->piece_count; k++) {
    pg_piece piece = h->piece(h, k);
    pg_real inverse = 1 / piece.curvature;
    for (size_t i = 0; i < h->size; i++) {
      pg_real gain = h->weights ? piece.gain * h->weights[i] : piece.gain;
      pg_real argument = piece.gain * x[i] + piece.offset;
      pg_real free = argument == 0 ? 0 : argument * inverse;
      first[i] += gain * pg_clamp(free, piece.lo, piece.hi);
      bool bends = gain != 0 && free > piece.lo && free < piece.hi;
      second[i] += bends && piece.curvature > 0 ? gain * piece.gain * inverse : 0;
    }
  }
}

#if PG_HAS_DESCENT
bool pg_has_tame_pieces(const pg_function *h, bool may_kink) {
  for (size_t k = 0; k < h->piece_count; k++) {
    const pg_piece piece = h->piece(h, k);
    if (!(piece.curvature > 0 || (may_kink && piece.offset == 0 && piece.hi - piece.lo < PG_INF)))
      return false;
  }
  return pg_has_slopes(h);
}

bool pg_has_no_kinks(const pg_function *g) {
  if (PG_HAS_WIDTH && g->parts > 1) {
    const pg_runs runs = pg_runs_of(g);
    return pg_has_tame_pieces(&runs.inner, false) && !g->kernels.clip;
  }
  return (g->radial || pg_has_tame_pieces(g, false)) && !g->kernels.clip;
}

#if PG_HAS_WIDTH
static pg_real differentiate_moduli(const pg_function *g, const pg_real *r, pg_real *first,
                                    pg_real *second) {
  const pg_runs runs = pg_runs_of(g);
  const pg_real *lengths = pg_measure_runs(&runs, r, runs.lengths);
  pg_real *slopes = runs.border, *along = runs.metric;
  pg_real value = pg_differentiate(&runs.inner, lengths, slopes, along);
  for (size_t k = 0; k < runs.count; k++) {
    pg_real across = lengths[k] > 0 ? slopes[k] / lengths[k] : 0;
    for (size_t i = k * runs.parts; i < (k + 1) * runs.parts; i++) {
      first[i] = across * r[i];
      second[i] = pg_max(along[k], across);
    }
  }
  return value;
}
#endif

pg_real pg_differentiate_misfit(const pg_function *g, const pg_real *r, pg_real *first,
                                pg_real *second) {
  if (PG_HAS_WIDTH && g->parts > 1)
    return differentiate_moduli(g, r, first, second);
  if (!g->radial)
    return pg_differentiate(g, r, first, second);
  pg_copy(g->size, r, first);
  pg_fill(g->size, 1, second);
  return pg_dot(g->size, r, r) / 2;
}
#endif
