#include "polargen/methods/fold.h"

enum {
  ROWS_PER_KEPT_ROW = 12, /* so that a whole run costs about as much as one step on all rows */
  KEPT_PER_COLUMN = 8,    /* a solution has a row at a kink for each column, and others near */
  LEAST_KEPT = 200,       /* with fewer, all rows are quick enough */
  WIDENINGS = 12,         /* of the band, each by a factor of 2 */
  FOLDED_SIDES = 2
};

size_t pg_rows_of_fold(const pg_problem *p) {
  size_t room = p->m / ROWS_PER_KEPT_ROW;
  return room >= LEAST_KEPT && room / KEPT_PER_COLUMN >= p->n ? room + FOLDED_SIDES : 0;
}

static pg_real kink_of(pg_piece piece) {
  return -piece.offset / piece.gain;
}

/* False unless g is straight, and rises, only outside them. The params may have bent it. */
static bool find_kinks(const pg_function *g, pg_real *kinks) {
  kinks[0] = PG_INF;
  kinks[1] = -PG_INF;
  for (size_t k = 0; k < g->piece_count; k++) {
    kinks[0] = pg_min(kink_of(g->piece(g, k)), kinks[0]);
    kinks[1] = pg_max(kink_of(g->piece(g, k)), kinks[1]);
  }
  for (size_t k = 0; k < g->piece_count; k++) {
    const pg_piece piece = g->piece(g, k);
    pg_real below = piece.gain > 0 ? piece.lo : piece.hi, above = piece.lo + piece.hi - below;
    if (piece.curvature != 0 || !pg_is_finite(piece.hi - piece.lo + kink_of(piece)) ||
        (kink_of(piece) > kinks[0] && below != 0) || (kink_of(piece) < kinks[1] && above != 0))
      return false;
  }
  return g->piece_count > 0 && !g->nonnegative && g->real_count == 0;
}

bool pg_can_fold(const pg_problem *p) {
  pg_real kinks[2];
  return pg_rows_of_fold(p) > 0 && !p->K.stack && pg_has_columns(&p->K) &&
         pg_is_weighed(&p->terms[PG_MISFIT]) && find_kinks(p->terms[PG_MISFIT].h, kinks);
}

void pg_take_fold(pg_fold *fold, pg_arena *arena) {
  size_t rows = pg_rows_of_fold(fold->from);
  fold->r = pg_take(arena, fold->from->m);
  fold->c = pg_take(arena, rows);
  fold->weights = pg_take(arena, rows);
  fold->p.K.packed = pg_take(arena, pg_size_product(rows, fold->from->n));
  fold->kept = pg_take_ints(arena, rows - FOLDED_SIDES);
}

static size_t count_within(size_t m, const pg_real *distance, pg_real band) {
  size_t count = 0;
  for (size_t i = 0; i < m; i++)
    count += !(distance[i] > band);
  return count;
}

/* A row whose own dv is small may only have been lucky, so the mean counts too. */
static bool choose_kept_rows(pg_fold *fold, const pg_real *dv, pg_real band, pg_real *distance) {
  size_t m = fold->from->m, room = pg_rows_of_fold(fold->from) - FOLDED_SIDES;
  pg_real usual = 0;
  for (size_t i = 0; i < m; i++)
    usual += pg_abs(dv[i]) / (pg_real)m;
  for (size_t i = 0; i < m; i++)
    distance[i] = pg_min(pg_abs(fold->r[i] - fold->kinks[0]), pg_abs(fold->r[i] - fold->kinks[1])) /
                  (pg_abs(dv[i]) + usual);
  if (count_within(m, distance, band) > room)
    return false;
  for (int k = 0; k < WIDENINGS && count_within(m, distance, 2 * band) <= room; k++)
    band *= 2;
  fold->count = 0;
  for (size_t i = 0; i < m; i++)
    if (!(distance[i] > band))
      fold->kept[fold->count++] = (int)i;
  return true;
}

/* y_i := the row's weight times the number of its side, or 0 between the kinks. */
static void spread_sides(const pg_fold *fold, const pg_real *of_side, pg_real *y) {
  const pg_real *weights = fold->from->terms[PG_MISFIT].h->weights, *r = fold->r;
  const pg_real lower = fold->kinks[0], upper = fold->kinks[1];
  const pg_real below = of_side[0], above = of_side[1];
  PG_SIMD
  for (size_t i = 0; i < fold->from->m; i++)
    y[i] = r[i] < lower ? below : r[i] > upper ? above : 0;
  if (weights)
    pg_multiply(fold->from->m, weights, y, y);
}

/* Its residual is as far beyond the kink as theirs are together. */
static void sum_side(const pg_fold *fold, size_t side, pg_real *work) {
  const pg_problem *from = fold->from;
  size_t row = fold->count + side;
  pg_real *sums = fold->weights; /* which are written last */
  spread_sides(fold, (const pg_real[]){side == 0, side == 1}, work);
  for (size_t k = 0; k < fold->count; k++)
    work[fold->kept[k]] = 0;
  fold->c[row] = pg_dot(from->m, work, from->c) + fold->kinks[side] * (1 - pg_sum(from->m, work));
  pg_transposed_times(&from->K, work, sums);
  for (size_t j = 0; j < from->n; j++)
    fold->p.K.packed[row + j * fold->p.m] = sums[j];
}

static void gather_kept(const pg_fold *fold, const pg_real *all, pg_real *kept) {
  for (size_t k = 0; k < fold->count; k++)
    kept[k] = all[fold->kept[k]];
}

bool pg_fold_rows(pg_fold *fold, const pg_real *v, const pg_real *dv, pg_real caution,
                  pg_real *work) {
  const pg_problem *from = fold->from;
  pg_problem *p = &fold->p;
  pg_real *packed = p->K.packed;
  fold->g = *from->terms[PG_MISFIT].h;
  find_kinks(&fold->g, fold->kinks);
  pg_add(from->m, from->c, -1, v, fold->r);
  if (!choose_kept_rows(fold, dv, caution, work))
    return false;
  *p = *from;
  p->m = p->K.rows = p->terms[PG_MISFIT].size = fold->g.size = fold->count + FOLDED_SIDES;
  p->terms[PG_MISFIT].h = &fold->g;
  p->K.packed = packed;
  p->c = fold->c;
  for (size_t side = 0; side < FOLDED_SIDES; side++)
    sum_side(fold, side, work);
  gather_kept(fold, from->c, fold->c);
  for (size_t j = 0; j < p->n; j++) {
    pg_copy_column(&from->K, j, 0, from->m, work);
    gather_kept(fold, work, packed + j * p->m);
  }
  if (fold->g.weights) {
    gather_kept(fold, fold->g.weights, fold->weights);
    pg_fill(FOLDED_SIDES, 1, fold->weights + fold->count);
    fold->g.weights = fold->weights;
  }
  return true;
}

void pg_unfold(const pg_fold *fold, const pg_point *folded, pg_point *point) {
  const pg_problem *from = fold->from;
  pg_copy(from->n, folded->x, point->x);
  pg_copy(from->n, folded->s, point->s);
  pg_copy(from->count, folded->xi, point->xi);
  pg_times(&from->K, point->x, point->v);
  spread_sides(fold, folded->y + fold->count, point->y);
  for (size_t k = 0; k < fold->count; k++)
    point->y[fold->kept[k]] = folded->y[k];
}
