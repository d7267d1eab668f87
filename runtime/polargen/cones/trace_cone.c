#include "polargen/cones/trace_cone.h"

#include "polargen/base/vector.h"
#include "polargen/cones/semidefinite.h"

/* P is to equal the symmetric part of p, and s = weight I - Z + a skew multiplier, kept[0]. A
 * residual starts with a skew part, which the method of multipliers drives to zero. An x starts
 * with none, and a curvature that is all but infinite keeps it so. */
#define SKEW_PENALTY PG_BY_PRECISION(1e6, 1e2)
#define SKEW_RIGID PG_BY_PRECISION(1e60, 1e20)

static pg_real start_trace(pg_cone *cone, pg_real mu) {
  pg_start_semidefinite(cone, 2 * pg_norm(cone->size, cone->p) + mu / cone->weight, cone->weight);
  return (pg_real)cone->h->shape[0];
}

static void linearize_trace(pg_cone *cone) {
  pg_semidefinite c = pg_semidefinite_of(cone);
  pg_real of_skew = cone->on_rows ? SKEW_PENALTY : SKEW_RIGID;
  pg_scale_semidefinite(&c);
  pg_copy(c.square, c.G, c.left);
  pg_copy(c.square, c.G_inverse, c.left_inverse);
  pg_copy(2 * c.square, c.left, c.right); /* and their inverses */
  for (size_t j = 0; j < c.order; j++)
    for (size_t i = 0; i < c.order; i++)
      cone->curvature[i + j * c.order] = i <= j ? 1 : of_skew;
  pg_add_to_diagonal(c.order, 1, cone->border);
  cone->stiffness = 0;
  cone->level = pg_dot(c.square, cone->border, cone->p);
}

/* Finds every step that a move of p to `target` brings, and that of the multiplier in kept[1]. */
static void respond_to_target(const pg_cone *cone, const pg_semidefinite *c,
                              const pg_real *target) {
  pg_copy(c->square, target, c->dP);
  pg_symmetrize(c->order, c->dP);
  pg_add(c->square, target, -1, c->dP, c->kept[1]);
  pg_congruence(c, c->G_inverse, false, c->kept[1], c->kept[1]);
  pg_congruence(c, c->G_inverse, true, c->kept[1], c->kept[1]);
  pg_scale(c->square, cone->on_rows ? SKEW_PENALTY : 0, c->kept[1], c->kept[1]);
  pg_add(c->square, c->dP, -1, c->P, c->dP);
  pg_congruence(c, c->G_inverse, false, c->dP, c->scaled_dP);
  pg_add(c->square, c->sum, -1, c->scaled_dP, c->scaled_dZ);
  pg_congruence(c, c->G_inverse, true, c->scaled_dZ, c->dZ);
}

static pg_real aim_trace(pg_cone *cone, pg_real target, pg_real correction) {
  pg_semidefinite c = pg_semidefinite_of(cone);
  pg_aim_semidefinite(&c, target, correction);
  respond_to_target(cone, &c, cone->p);
  for (size_t i = 0; i < c.square; i++)
    cone->base[i] +=
        cone->weight * cone->border[i] - c.Z[i] - c.dZ[i] + c.kept[0][i] + c.kept[1][i];
  return cone->level;
}

static pg_real follow_trace(pg_cone *cone) {
  pg_semidefinite c = pg_semidefinite_of(cone);
  pg_add(c.square, cone->p, 1, cone->dp, c.spare[2]);
  respond_to_target(cone, &c, c.spare[2]);
  return pg_crowding_of_semidefinite(&c);
}

static void move_trace(pg_cone *cone, pg_real step) {
  pg_semidefinite c = pg_semidefinite_of(cone);
  pg_add(c.square, c.kept[0], step, c.kept[1], c.kept[0]);
  pg_move_semidefinite(cone, step);
}

void pg_trace_cone(pg_cone *cone) {
  pg_semidefinite_cone(cone);
  cone->start = start_trace;
  cone->linearize = linearize_trace;
  cone->aim = aim_trace;
  cone->follow = follow_trace;
  cone->move = move_trace;
}
