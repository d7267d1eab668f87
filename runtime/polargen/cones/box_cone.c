#include "polargen/cones/box_cone.h"

#include "polargen/base/arena.h"
#include "polargen/base/vector.h"
#include "polargen/convex/level.h"

/* A term has the variable U = weight u, and q, which stands for u where the term is curved. Each
 * finite end of [lo, hi] is a wall, with slack = sign (weight end - U) and a multiplier z:
 *
 *   gain p + offset = curvature q + sum of sign z,   weight q = U,   slack z = share mu,
 *   level = curvature q^2 / 2 + sum of sign end z.
 */
typedef struct box_wall {
  pg_real sign, end, share;
  pg_real *slack, *z, *dslack, *dz;
} box_wall;

typedef struct box_term {
  size_t n, wall_count;
  pg_real curvature;
  const pg_real *weights; /* or NULL */
  pg_real *gain, *offset, *U, *dU, *q;
  pg_real *yield, *mean; /* the derivatives of U in gain p, and in the weight */
  box_wall walls[2];
} box_term;

/* A weight multiplies the gain, the offset and the curvature. Where it is 0 and walls do not hold U
 * in, a curvature of 1 does, at no cost. */
static inline pg_real curvature_at(const box_term *t, size_t i) {
  if (!t->weights)
    return t->curvature;
  return t->weights[i] > 0 || t->wall_count == 2 ? t->weights[i] * t->curvature : 1;
}

/* A term's lo, hi and curvature come first in its space, and then its arrays. The count of terms
 * precedes them all. */
enum { BOX_HEAD = 3, BOX_ARRAYS = 15 };

static pg_real *term_space(const pg_cone *cone, size_t k) {
  return cone->reals + 1 + k * (BOX_HEAD + BOX_ARRAYS * cone->size);
}

static size_t term_count(const pg_cone *cone) {
  return (size_t)cone->reals[0];
}

/* With equal shares, the rows of a tail quantile would all push U toward the middle of the walls,
 * far from 0, where K' y is small. Shares in proportion to the ends would balance them there, but
 * leave the near wall too sharp. The root is between, and halves the steps. */
static pg_real share_of_wall(pg_real lo, pg_real hi, pg_real end) {
  return lo < 0 && hi > 0 && hi - lo < PG_INF ? pg_sqrt(pg_abs(end) / pg_sqrt(-lo * hi)) : 1;
}

static pg_real start_pieces(pg_cone *cone, pg_real mu);

static box_term term_of(const pg_cone *cone, size_t k) {
  size_t n = cone->size;
  pg_real *head = term_space(cone, k), *at = head + BOX_HEAD;
  box_term t = {.n = n,
                .curvature = head[2],
                .weights = cone->start == start_pieces ? cone->h->weights : NULL,
                .gain = at,
                .offset = at + n,
                .U = at + 2 * n,
                .dU = at + 3 * n,
                .q = at + 4 * n,
                .yield = at + 5 * n,
                .mean = at + 6 * n};
  for (size_t side = 0; side < 2; side++) {
    at = head + BOX_HEAD + (7 + 4 * side) * n;
    if (pg_is_finite(head[side]))
      t.walls[t.wall_count++] = (box_wall){
          side ? 1 : -1, head[side], share_of_wall(head[0], head[1], head[side]), at, at + n,
          at + 2 * n,    at + 3 * n};
  }
  return t;
}

static box_term add_term(pg_cone *cone, pg_real lo, pg_real hi, pg_real curvature) {
  pg_real *head = term_space(cone, (size_t)cone->reals[0]++);
  head[0] = lo;
  head[1] = hi;
  head[2] = curvature;
  return term_of(cone, term_count(cone) - 1);
}

/* Between two walls, U starts at 0, unless that is a wall or the argument presses toward the
 * farther one: from close to a wall it can only double in each step. It then starts midway. */
static pg_real start_between(const box_wall *walls, pg_real argument) {
  pg_real middle = (walls[0].end + walls[1].end) / 2;
  return walls[0].end * walls[1].end == 0 || argument * middle > 0 ? middle : 0;
}

/* With one wall, U starts as far from it as mu and the entry's length suggest. The other variables
 * start at their values for p, with the multipliers raised off zero. */
static void start_term(const pg_cone *cone, const box_term *t, pg_real mu) {
  const box_wall *walls = t->walls;
  pg_real weight = cone->weight;
  for (size_t i = 0; i < t->n; i++) {
    pg_real curvature = curvature_at(t, i);
    pg_real most = curvature > 0 ? pg_sqrt(mu * weight / curvature) : PG_INF;
    pg_real argument = t->gain[i] * cone->p[i] + t->offset[i];
    pg_real length = pg_abs(argument) + pg_abs(t->gain[i]) * cone->curvature[i];
    t->U[i] = t->wall_count == 2 ? weight * start_between(walls, argument) : 0;
    if (t->wall_count == 1)
      t->U[i] = weight * walls->end - walls->sign * pg_min(most, mu / length);
    t->q[i] = curvature > 0 ? argument / curvature : 0;
    for (const box_wall *w = walls; w < walls + t->wall_count; w++) {
      pg_real beyond = pg_max(w->sign * (argument - curvature * w->end), 0);
      t->q[i] = beyond > 0 ? w->end : t->q[i];
      w->slack[i] = w->sign * (weight * w->end - t->U[i]);
      w->z[i] = w->share * mu / w->slack[i] + beyond;
      w->dslack[i] = w->dz[i] = 0;
    }
  }
}

static pg_real start_terms(const pg_cone *cone, pg_real mu) {
  pg_real degree = 0;
  for (size_t k = 0; k < term_count(cone); k++) {
    box_term t = term_of(cone, k);
    start_term(cone, &t, mu);
    for (const box_wall *w = t.walls; w < t.walls + t.wall_count; w++)
      degree += w->share * (pg_real)t.n;
  }
  return degree;
}

static void add_piece(pg_cone *cone, pg_piece piece) {
  cone->curved = cone->curved || piece.curvature > 0;
  box_term t = add_term(cone, piece.lo, piece.hi, piece.curvature);
  for (size_t i = 0; i < t.n; i++) {
    pg_real weight = t.weights ? t.weights[i] : 1;
    t.gain[i] = piece.gain * weight;
    t.offset[i] = piece.offset * weight;
  }
}

/* A piece with no wall and no curvature is an equation, which becomes two inequalities. */
static pg_real start_pieces(pg_cone *cone, pg_real mu) {
  cone->reals[0] = 0;
  for (size_t k = 0; k < cone->h->piece_count; k++) {
    pg_piece piece = cone->h->piece(cone->h, k), half = piece;
    if (piece.curvature == 0 && piece.hi == PG_INF && piece.lo == -PG_INF) {
      half.lo = piece.hi = 0;
      add_piece(cone, half);
    }
    if (piece.lo < piece.hi && (piece.gain != 0 || piece.offset != 0))
      add_piece(cone, piece);
  }
  return start_terms(cone, mu);
}

/* An entry with no bound on one side gets the idle constraint 0 p <= 1 there. */
static pg_real start_bounds(pg_cone *cone, pg_extreme set, bool with_points, pg_real mu) {
  cone->reals[0] = 0;
  for (int sign = -1; sign <= 1; sign += 2) {
    box_term t = add_term(cone, 0, PG_INF, 0);
    pg_fill(t.n, (pg_real)sign, t.gain);
    pg_farthest_corner(cone->h, set, t.gain, t.offset, t.U);
    pg_fill(t.n, -(pg_real)sign, t.gain);
    pg_farthest_corner(cone->h, set, t.gain, t.q, t.U);
    for (size_t i = 0; i < t.n; i++) {
      bool bounded = pg_is_finite(t.offset[i]) && (with_points || t.offset[i] != t.q[i]);
      t.gain[i] = bounded ? (pg_real)sign : 0;
      t.offset[i] = bounded ? -t.gain[i] * t.offset[i] : -1;
    }
    if (pg_largest(t.n, t.gain) == 0)
      cone->reals[0]--;
  }
  return start_terms(cone, mu);
}

static pg_real start_domain(pg_cone *cone, pg_real mu) {
  return start_bounds(cone, PG_DOMAIN, true, mu);
}

static pg_real start_minimizers(pg_cone *cone, pg_real mu) {
  return start_bounds(cone, PG_MINIMIZERS, !cone->has_equations, mu);
}

/* The ends and q pull on U like springs. `mean` is where they balance, and the stiffness is their
 * weighted spread about it. The ratios z / slack borrow dslack's place. */
PG_HOT
static void linearize_term(pg_cone *cone, const box_term *t) {
  pg_real weight = cone->weight, stiffness = 0, level = 0;
  PG_SIMD
  for (size_t i = 0; i < t->n; i++) {
    t->yield[i] = curvature_at(t, i) / weight;
    t->mean[i] = t->yield[i] * t->q[i];
  }
  for (const box_wall *w = t->walls; w < t->walls + t->wall_count; w++) {
    PG_SIMD
    for (size_t i = 0; i < t->n; i++) {
      w->dslack[i] = w->z[i] / w->slack[i];
      t->yield[i] += w->dslack[i];
      t->mean[i] += w->dslack[i] * w->end;
    }
  }
  PG_SIMD_SUM(stiffness, level)
  for (size_t i = 0; i < t->n; i++) {
    pg_real curvature = curvature_at(t, i), spring = curvature / weight;
    t->yield[i] = 1 / t->yield[i];
    t->mean[i] *= t->yield[i];
    cone->curvature[i] += t->gain[i] * t->gain[i] * t->yield[i];
    cone->border[i] += t->gain[i] * t->mean[i];
    stiffness += spring * (t->q[i] - t->mean[i]) * (t->q[i] - t->mean[i]);
    level += curvature * t->q[i] * t->q[i] / 2;
  }
  for (const box_wall *w = t->walls; w < t->walls + t->wall_count; w++) {
    PG_SIMD_SUM(stiffness)
    for (size_t i = 0; i < t->n; i++)
      stiffness += w->dslack[i] * (w->end - t->mean[i]) * (w->end - t->mean[i]);
    level += w->sign * w->end * pg_sum(t->n, w->z);
  }
  cone->stiffness += stiffness;
  cone->level += level;
}

static void linearize_box(pg_cone *cone) {
  cone->stiffness = cone->level = 0;
  for (size_t k = 0; k < term_count(cone); k++) {
    box_term t = term_of(cone, k);
    linearize_term(cone, &t);
  }
}

/* Leaves in dU, dslack and dz what they would be if nothing else moved. */
PG_HOT
static pg_real aim_term(const pg_cone *cone, const box_term *t, pg_real target,
                        pg_real correction) {
  pg_real weight = cone->weight, level = 0;
  PG_SIMD
  for (size_t i = 0; i < t->n; i++)
    t->dU[i] = t->gain[i] * cone->p[i] + t->offset[i] - curvature_at(t, i) / weight * t->U[i];
  for (const box_wall *w = t->walls; w < t->walls + t->wall_count; w++) {
    PG_SIMD_SUM(level)
    for (size_t i = 0; i < t->n; i++) {
      pg_real drift = w->sign * (weight * w->end - t->U[i]) - w->slack[i];
      pg_real z = (w->share * target - correction * w->dslack[i] * w->dz[i] - w->z[i] * drift) /
                  w->slack[i];
      w->dslack[i] = drift;
      w->dz[i] = z - w->z[i];
      t->dU[i] -= w->sign * z;
      level += w->sign * w->end * z;
    }
  }
  PG_SIMD_SUM(level)
  for (size_t i = 0; i < t->n; i++) {
    pg_real curvature = curvature_at(t, i), spring = curvature / weight;
    level += t->mean[i] * t->dU[i] + t->q[i] * (spring * t->U[i] - curvature * t->q[i] / 2);
    t->dU[i] *= t->yield[i];
    cone->base[i] += t->gain[i] * (t->U[i] + t->dU[i]);
  }
  return level;
}

static pg_real aim_box(pg_cone *cone, pg_real target, pg_real correction) {
  pg_real level = 0;
  for (size_t k = 0; k < term_count(cone); k++) {
    box_term t = term_of(cone, k);
    level += aim_term(cone, &t, target, correction);
  }
  return level;
}

PG_HOT
static pg_real follow_box(pg_cone *cone) {
  pg_real crowding = 0, dw = cone->dw;
  for (size_t k = 0; k < term_count(cone); k++) {
    box_term t = term_of(cone, k);
    PG_SIMD
    for (size_t i = 0; i < t.n; i++)
      t.dU[i] += t.yield[i] * t.gain[i] * cone->dp[i] + t.mean[i] * dw;
    for (const box_wall *w = t.walls; w < t.walls + t.wall_count; w++) {
      PG_SIMD_MAX(crowding)
      for (size_t i = 0; i < t.n; i++) {
        pg_real opening = w->sign * (dw * w->end - t.dU[i]), inverse = 1 / w->slack[i];
        w->dslack[i] += opening;
        w->dz[i] -= w->z[i] * inverse * opening;
        crowding = pg_max(crowding, pg_max(-w->dslack[i] * inverse, -w->dz[i] / w->z[i]));
      }
    }
  }
  return crowding;
}

static pg_real gap_of_box(const pg_cone *cone, pg_real step) {
  pg_real gap = 0;
  for (size_t k = 0; k < term_count(cone); k++) {
    box_term t = term_of(cone, k);
    for (const box_wall *w = t.walls; w < t.walls + t.wall_count; w++)
      gap += pg_dot_after_step(t.n, w->slack, w->dslack, w->z, w->dz, step);
  }
  return gap;
}

static inline pg_real change_of_q(const pg_cone *cone, const box_term *t, size_t i) {
  return (t->U[i] + t->dU[i] - t->q[i] * cone->dw) / cone->weight - t->q[i];
}

PG_HOT
static pg_real bend_of_box(const pg_cone *cone, pg_real step) {
  pg_real bend = 0;
  for (size_t k = 0; k < term_count(cone); k++) {
    box_term t = term_of(cone, k);
    PG_SIMD_SUM(bend)
    for (size_t i = 0; i < t.n; i++)
      bend += curvature_at(&t, i) * change_of_q(cone, &t, i) * change_of_q(cone, &t, i);
  }
  return step * step * bend / 2;
}

static void move_box(pg_cone *cone, pg_real step) {
  for (size_t k = 0; k < term_count(cone); k++) {
    box_term t = term_of(cone, k);
    for (size_t i = 0; i < t.n; i++)
      if (curvature_at(&t, i) > 0)
        t.q[i] += step * change_of_q(cone, &t, i);
    pg_add(t.n, t.U, step, t.dU, t.U);
    for (const box_wall *w = t.walls; w < t.walls + t.wall_count; w++) {
      pg_add(t.n, w->slack, step, w->dslack, w->slack);
      pg_add(t.n, w->z, step, w->dz, w->z);
    }
  }
}

static void make_box_cone(pg_cone *cone, size_t most_terms, pg_real (*start)(pg_cone *, pg_real)) {
  size_t each = pg_size_sum(BOX_HEAD, pg_size_product(BOX_ARRAYS, cone->size));
  cone->real_count = pg_size_sum(1, pg_size_product(most_terms, each));
  cone->start = start;
  cone->linearize = linearize_box;
  cone->aim = aim_box;
  cone->follow = follow_box;
  cone->gap = gap_of_box;
  cone->bend = bend_of_box;
  cone->move = move_box;
}

void pg_box_cone(pg_cone *cone) {
  const pg_function *h = cone->h;
  bool may_split = h->kernels.clip && !h->nonnegative;
  make_box_cone(cone, h->piece_count * (may_split ? 2 : 1), start_pieces);
}

void pg_domain_cone(pg_cone *cone) {
  make_box_cone(cone, 2, start_domain);
}

void pg_minimizers_cone(pg_cone *cone) {
  make_box_cone(cone, 2, start_minimizers);
}
