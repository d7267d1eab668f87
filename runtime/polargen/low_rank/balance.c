#include "polargen/low_rank/balance.h"

#include "polargen/base/vector.h"

void pg_take_balancer(pg_balancer *b, const pg_lifting *l, size_t rank, pg_arena *arena) {
  b->l = l;
  b->basis = pg_take_factor(l, rank, arena).at;
  for (size_t k = 0; k < 3; k++)
    b->cores[k] = pg_take_tile(arena, l->parts, rank, rank).at;
  b->values = pg_take(arena, rank);
  b->work = pg_take(arena, pg_tile_work(rank));
}

/* half = Q R. */
static void factor_half(const pg_balancer *b, pg_tile half, pg_tile q, pg_tile r) {
  uint32_t seed = PG_FIRST_SEED;
  pg_copy_tile(half, q);
  pg_orthonormalize(q, &seed, b->work);
  pg_tile_product(1, q, PG_ADJOINT, half, PG_AS_IS, 0, r);
}

void pg_balance_factor(const pg_balancer *b, pg_tile w) {
  const pg_lifting *l = b->l;
  pg_tile q = pg_tile_at(w.parts, w.rows, w.cols, b->basis), core[3];
  for (size_t k = 0; k < 3; k++)
    core[k] = pg_tile_at(w.parts, w.cols, w.cols, b->cores[k]);
  if (l->is_semidefinite) {
    factor_half(b, w, q, core[0]);
  } else {
    factor_half(b, pg_left_of(l, w), pg_left_of(l, q), core[1]);
    factor_half(b, pg_right_of(l, w), pg_right_of(l, q), core[2]);
    pg_tile_product(1, core[1], PG_AS_IS, core[2], PG_ADJOINT, 0, core[0]);
  }
  if (!pg_tile_svd(core[0], b->values, core[1], b->work))
    return;
  pg_tile_product(1, pg_left_of(l, q), PG_AS_IS, core[0], PG_AS_IS, 0, pg_left_of(l, w));
  if (!l->is_semidefinite)
    pg_tile_product(1, pg_right_of(l, q), PG_AS_IS, core[1], PG_ADJOINT, 0, pg_right_of(l, w));
  for (size_t k = 0; k < w.cols; k++)
    pg_scale(pg_tile_height(w), l->is_semidefinite ? b->values[k] : pg_sqrt(b->values[k]),
             pg_tile_column(w, k), pg_tile_column(w, k));
}

bool pg_has_faint_column(pg_tile w, pg_real share) {
  size_t height = pg_tile_height(w);
  return w.cols > 1 &&
         pg_norm(height, pg_tile_column(w, w.cols - 1)) < pg_sqrt(share) * pg_norm(height, w.at);
}
