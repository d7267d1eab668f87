/* What a general PLQ function keeps in its scratch space, for its kernels and its cone. */
#ifndef PG_PLQ_DATA_H
#define PG_PLQ_DATA_H

#include "polargen/base/arena.h"
#include "polargen/convex/function.h"
#include "polargen/linear/qp.h"

/* Matrices are stored by rows. */
typedef struct pg_plq_data {
  size_t block, order, faces;
  pg_real *W, *w, *L, *B, *offset; /* each face is scaled so that its row of W has length 1 */
  pg_real *LtL, *BBt, *Bt;
  pg_real *lifted;    /* the rows (W_i, -w_i) and (0, -1), each of length 1, then (B', 0) */
  pg_real *least;     /* the u that attains the value where that is least, then that value */
  pg_real *rotations; /* of each block's last prox */
  pg_real *Q, *g, *u, *ends, *jacobian, *qp; /* for one QP at a time */
  size_t real_count;
} pg_plq_data;

PG_INLINE pg_plq_data pg_plq_data_of(const pg_function *h) {
  size_t block = h->shape[0], order = h->shape[1], faces = h->shape[2];
  pg_arena arena = {h->reals, NULL, 0, 0};
  pg_plq_data d = {.block = block, .order = order, .faces = faces};
  d.W = pg_take(&arena, faces * order);
  d.w = pg_take(&arena, faces);
  d.L = pg_take(&arena, order * order);
  d.B = pg_take(&arena, order * block);
  d.offset = pg_take(&arena, order);
  d.LtL = pg_take(&arena, order * order);
  d.BBt = pg_take(&arena, order * order);
  d.Bt = pg_take(&arena, block * order);
  d.lifted = pg_take(&arena, (faces + 1 + block) * (order + 1));
  d.least = pg_take(&arena, order + 1);
  d.rotations = pg_take(&arena, pg_size_product(h->size, block));
  d.Q = pg_take(&arena, order * order);
  d.g = pg_take(&arena, order + 1);
  d.u = pg_take(&arena, order + 1);
  d.ends = pg_take(&arena, faces + 1);
  d.jacobian = pg_take(&arena, block * block);
  d.qp = pg_take(&arena, pg_qp_reals(order + 1));
  d.real_count = arena.real_count;
  return d;
}

/* y := A x, for a small A stored by rows. */
PG_INLINE void pg_rows_times(size_t rows, size_t cols, const pg_real *a, const pg_real *x,
                             pg_real *y) {
  for (size_t i = 0; i < rows; i++) {
    pg_real sum = 0;
    for (size_t j = 0; j < cols; j++)
      sum += a[i * cols + j] * x[j];
    y[i] = sum;
  }
}

#endif
