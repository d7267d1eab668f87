#include "polargen/cones/semidefinite.h"

#include "polargen/base/arena.h"
#include "polargen/base/vector.h"
#include "polargen/linear/dense.h"

pg_semidefinite pg_semidefinite_of(const pg_cone *cone) {
  const size_t *shape = cone->h->shape;
  pg_arena arena = {cone->reals, NULL, 0, 0};
  pg_semidefinite c = {.rows = shape[0], .cols = shape[1] > 0 ? shape[1] : shape[0]};
  c.order = shape[0] + shape[1];
  c.square = pg_size_product(c.order, c.order);
  pg_real **squares[] = {&c.P,
                         &c.Z,
                         &c.dP,
                         &c.dZ,
                         &c.scaled_dP,
                         &c.scaled_dZ,
                         &c.sum,
                         &c.G,
                         &c.G_inverse,
                         &c.left,
                         &c.left_inverse,
                         &c.right,
                         &c.right_inverse,
                         &c.kept[0],
                         &c.kept[1],
                         &c.spare[0],
                         &c.spare[1],
                         &c.spare[2],
                         &c.spare[3]};
  for (size_t k = 0; k < sizeof squares / sizeof *squares; k++)
    *squares[k] = pg_take(&arena, c.square);
  c.lambda = pg_take(&arena, c.order);
  c.work = (pg_spectral_work){pg_take(&arena, pg_spectral_reals(c.order, c.order)), cone->h->ints};
  c.real_count = arena.real_count;
  return c;
}

void pg_add_to_diagonal(size_t order, pg_real amount, pg_real *x) {
  for (size_t i = 0; i < order; i++)
    x[i * (order + 1)] += amount;
}

void pg_start_semidefinite(const pg_cone *cone, pg_real primal, pg_real dual) {
  pg_semidefinite c = pg_semidefinite_of(cone);
  pg_fill(c.real_count, 0, cone->reals);
  pg_add_to_diagonal(c.order, primal, c.P);
  pg_add_to_diagonal(c.order, dual, c.Z);
}

void pg_congruence(const pg_semidefinite *c, const pg_real *m, bool transposed, const pg_real *from,
                   pg_real *to) {
  pg_copy(c->square, from, to);
  pg_sandwich(c->order, c->order, m, to, m, transposed, c->work);
}

/* With P = L L', Z = R R' and R' L = U diag(lambda) V', the scaling is G = L V / sqrt(lambda), and
 * its inverse is the transpose of R U / sqrt(lambda). */
void pg_scale_semidefinite(const pg_semidefinite *c) {
  size_t n = c->order;
  pg_dense l = {n, n, n, c->spare[0]}, r = {n, n, n, c->spare[1]};
  pg_real *product = c->spare[2], *u = c->spare[3];
  pg_copy(c->square, c->P, l.at);
  pg_copy(c->square, c->Z, r.at);
  bool definite = pg_cholesky(l) && pg_cholesky(r);
  pg_fill(c->square, definite ? 0 : PG_NAN, product);
  for (size_t j = 0; definite && j < n; j++) {
    pg_copy(n - j, l.at + j * (n + 1), product + j * (n + 1));
    pg_triangular_times(r, true, product + j * n);
  }
  pg_svd(n, n, product, c->lambda, u, c->G, c->work);
  for (size_t j = 0; j < n; j++) {
    pg_real scale = 1 / pg_sqrt(c->lambda[j]);
    pg_triangular_times(l, false, c->G + j * n);
    pg_scale(n, scale, c->G + j * n, c->G + j * n);
    pg_triangular_times(r, false, u + j * n);
    for (size_t i = 0; i < n; i++)
      c->G_inverse[j + i * n] = scale * u[i + j * n];
  }
}

void pg_aim_semidefinite(const pg_semidefinite *c, pg_real target, pg_real correction) {
  size_t n = c->order;
  for (size_t j = 0; j < n; j++)
    pg_dense_times((pg_dense){n, n, n, c->scaled_dP}, c->scaled_dZ + j * n, c->sum + j * n);
  pg_symmetrize(n, c->sum);
  for (size_t j = 0; j < n; j++) {
    for (size_t i = 0; i < n; i++)
      c->sum[i + j * n] *= -2 * correction / (c->lambda[i] + c->lambda[j]);
    c->sum[j * (n + 1)] += target / c->lambda[j] - c->lambda[j];
  }
}

static pg_real crowding_along(const pg_semidefinite *c, const pg_real *step) {
  size_t n = c->order;
  for (size_t j = 0; j < n; j++)
    for (size_t i = 0; i < n; i++)
      c->spare[0][i + j * n] = step[i + j * n] / pg_sqrt(c->lambda[i] * c->lambda[j]);
  pg_eigen(n, c->spare[0], c->spare[1], NULL, c->work);
  return -c->spare[1][0];
}

pg_real pg_crowding_of_semidefinite(const pg_semidefinite *c) {
  return pg_max(crowding_along(c, c->scaled_dP), crowding_along(c, c->scaled_dZ));
}

static pg_real gap_of_semidefinite(const pg_cone *cone, pg_real step) {
  pg_semidefinite c = pg_semidefinite_of(cone);
  return pg_dot_after_step(c.square, c.P, c.dP, c.Z, c.dZ, step);
}

void pg_move_semidefinite(pg_cone *cone, pg_real step) {
  pg_semidefinite c = pg_semidefinite_of(cone);
  pg_add(2 * c.square, c.P, step, c.dP, c.P); /* and Z */
  pg_symmetrize(c.order, c.P);
  pg_symmetrize(c.order, c.Z);
}

static void rotate_semidefinite(const pg_cone *cone, pg_real *v, bool transposed, bool inverse) {
  pg_semidefinite c = pg_semidefinite_of(cone);
  if (transposed != inverse)
    pg_split_pairs(c.rows, c.cols, v);
  pg_sandwich(c.rows, c.cols, inverse ? c.left : c.left_inverse, v,
              inverse ? c.right : c.right_inverse, transposed, c.work);
  if (transposed == inverse)
    pg_split_pairs(c.rows, c.cols, v);
}

void pg_semidefinite_cone(pg_cone *cone) {
  cone->real_count = pg_semidefinite_of(cone).real_count;
  cone->gap = gap_of_semidefinite;
  cone->move = pg_move_semidefinite;
  cone->rotate = rotate_semidefinite;
}
