#include "polargen/cones/nuclear_cone.h"

#include "polargen/base/vector.h"
#include "polargen/cones/semidefinite.h"
#include "polargen/linear/dense.h"

/* P = [X p; p' Y], with half its trace as the level, and Z = [weight I, -s; -s', weight I] / 2.
 * With W = G G', a step moves the corner of P by (W11 ds W22 + W12 ds' W12) / 2. Bases in which W11
 * and W22 are identities, and W12 holds cosines on its diagonal, make that map diagonal on pairs.
 */

/* corner := factor times the upper right block of x. */
static void read_corner(const pg_semidefinite *c, pg_real factor, const pg_real *x,
                        pg_real *corner) {
  for (size_t j = 0; j < c->cols; j++)
    pg_scale(c->rows, factor, x + (c->rows + j) * c->order, corner + j * c->rows);
}

/* x := diagonal I, with factor times `corner` in both corners. */
static void build_blocks(const pg_semidefinite *c, pg_real diagonal, pg_real factor,
                         const pg_real *corner, pg_real *x) {
  pg_fill(c->square, 0, x);
  pg_add_to_diagonal(c->order, diagonal, x);
  for (size_t j = 0; j < c->cols; j++)
    pg_scale(c->rows, 2 * factor, corner + j * c->rows, x + (c->rows + j) * c->order);
  pg_symmetrize(c->order, x);
}

static pg_real start_nuclear(pg_cone *cone, pg_real mu) {
  pg_semidefinite c = pg_semidefinite_of(cone);
  pg_start_semidefinite(cone, 0, cone->weight / 2);
  build_blocks(&c, 2 * (pg_norm(cone->size, cone->p) + mu / cone->weight), 1, cone->p, c.P);
  return (pg_real)c.order;
}

/* Factors `count` rows of G, from `first`, as L times orthonormal rows, which go to `rows`. */
static pg_dense orthonormalize(const pg_semidefinite *c, size_t first, size_t count, pg_real *l,
                               pg_real *rows) {
  pg_dense factor = {count, count, count, l};
  pg_fill(count * count, 0, l);
  for (int pass = 0; pass < 2; pass++) {
    for (size_t j = 0; j < c->order; j++) {
      pg_copy(count, c->G + first + j * c->order, rows + j * count);
      if (pass > 0)
        pg_triangular_solve(factor, false, rows + j * count);
    }
    if (pass == 0)
      pg_add_gram_to_factor((pg_dense){count, c->order, count, rows}, true, factor);
  }
  return factor;
}

/* Turns the orthogonal `basis` into L times it, and writes the inverse of that. */
static void finish_basis(pg_dense l, pg_real *basis, pg_real *inverse, pg_real *line) {
  size_t n = l.rows;
  for (size_t j = 0; j < n; j++) {
    pg_copy(n, basis + j * n, line);
    pg_triangular_solve(l, true, line);
    for (size_t i = 0; i < n; i++)
      inverse[j + i * n] = line[i];
    pg_triangular_times(l, false, basis + j * n);
  }
}

static void factor_nuclear_hessian(pg_cone *cone, const pg_semidefinite *c) {
  pg_real *upper = c->spare[0], *lower = c->spare[1], *product = c->kept[0], *cosines = c->kept[1];
  pg_dense left = orthonormalize(c, 0, c->rows, c->spare[2], upper);
  pg_dense right = orthonormalize(c, c->rows, c->cols, c->spare[3], lower);
  for (size_t j = 0; j < c->cols; j++) {
    for (size_t k = 0; k < c->order; k++)
      cosines[k] = lower[j + k * c->cols];
    pg_dense_times((pg_dense){c->rows, c->order, c->rows, upper}, cosines, product + j * c->rows);
  }
  pg_fill(c->order, 0, cosines);
  pg_svd(c->rows, c->cols, product, cosines, c->left, c->right, c->work);
  finish_basis(left, c->left, c->left_inverse, upper);
  finish_basis(right, c->right, c->right_inverse, upper);
  for (size_t j = 0; j < c->cols; j++)
    for (size_t i = 0; i < c->rows; i++)
      cone->curvature[i + j * c->rows] =
          2 / pg_max(PG_EPSILON, 1 + (i <= j ? 1 : -1) * cosines[i] * cosines[j]);
}

static void nuclear_hessian_times(const pg_cone *cone, pg_real *v) {
  cone->rotate(cone, v, false, false);
  pg_multiply(cone->size, cone->curvature, v, v);
  cone->rotate(cone, v, true, false);
}

/* kept[0] is the scaled step in Z that a unit of weight brings. */
static void linearize_nuclear(pg_cone *cone) {
  pg_semidefinite c = pg_semidefinite_of(cone);
  pg_scale_semidefinite(&c);
  factor_nuclear_hessian(cone, &c);
  pg_fill(c.square, 0, c.spare[0]);
  pg_add_to_diagonal(c.order, 1, c.spare[0]);
  cone->level = pg_dot(c.square, c.spare[0], c.P) / 2;
  pg_congruence(&c, c.G, true, c.spare[0], c.spare[0]);
  pg_congruence(&c, c.G, false, c.spare[0], c.spare[0]);
  read_corner(&c, PG_REAL(0.5), c.spare[0], cone->border);
  nuclear_hessian_times(cone, cone->border);
  build_blocks(&c, PG_REAL(0.5), PG_REAL(-0.5), cone->border, c.kept[0]);
  pg_congruence(&c, c.G, true, c.kept[0], c.kept[0]);
  cone->stiffness = pg_dot(c.square, c.kept[0], c.kept[0]);
}

/* kept[1] is the step in s if nothing else moves. */
static pg_real aim_nuclear(pg_cone *cone, pg_real target, pg_real correction) {
  pg_semidefinite c = pg_semidefinite_of(cone);
  pg_real *ds = c.kept[1], *corner = c.spare[1];
  pg_aim_semidefinite(&c, target, correction);
  read_corner(&c, 1, c.P, corner);
  pg_add(cone->size, cone->p, -1, corner, ds);
  pg_real level =
      cone->level + pg_dot(c.square, c.kept[0], c.sum) + pg_dot(cone->size, cone->border, ds);
  pg_congruence(&c, c.G, false, c.sum, c.spare[0]);
  read_corner(&c, 1, c.spare[0], corner);
  pg_add(cone->size, ds, -1, corner, ds);
  nuclear_hessian_times(cone, ds);
  read_corner(&c, -2, c.Z, corner);
  for (size_t i = 0; i < cone->size; i++)
    cone->base[i] += corner[i] + ds[i];
  return level;
}

static pg_real follow_nuclear(pg_cone *cone) {
  pg_semidefinite c = pg_semidefinite_of(cone);
  pg_real *ds = c.spare[0];
  pg_copy(cone->size, cone->dp, ds);
  nuclear_hessian_times(cone, ds);
  for (size_t i = 0; i < cone->size; i++)
    ds[i] += c.kept[1][i] + cone->border[i] * cone->dw;
  build_blocks(&c, cone->dw / 2, PG_REAL(-0.5), ds, c.dZ);
  pg_congruence(&c, c.G, true, c.dZ, c.scaled_dZ);
  pg_add(c.square, c.sum, -1, c.scaled_dZ, c.scaled_dP);
  pg_congruence(&c, c.G, false, c.scaled_dP, c.dP);
  return pg_crowding_of_semidefinite(&c);
}

void pg_nuclear_cone(pg_cone *cone) {
  pg_semidefinite_cone(cone);
  cone->start = start_nuclear;
  cone->linearize = linearize_nuclear;
  cone->aim = aim_nuclear;
  cone->follow = follow_nuclear;
}
