#include "polargen/methods/group_sweeps.h"

#include "polargen/convex/groups.h"

/* A proximal gradient step descends if the curvature along it is under twice the stiffness that it
 * assumed. One that comes this close is followed by another. */
#define NEARLY_UNSTABLE PG_REAL(1.7)

/* One group's columns of K are at + entries[e]. */
typedef struct swept_group {
  const int *entries;
  size_t count, at;
  pg_real weight;
} swept_group;

static int count_swept_groups(const pg_sweeps *q) {
  return *pg_groups_of(q->f->h).count;
}

static swept_group swept_group_of(const pg_sweeps *q, int k) {
  const pg_groups groups = pg_groups_of(q->f->h);
  return (swept_group){groups.order + groups.starts[k],
                       (size_t)(groups.starts[k + 1] - groups.starts[k]), q->f->at,
                       pg_group_weight(q->f->h, k)};
}

static size_t column_in_group(swept_group g, size_t e) {
  return g.at + (size_t)g.entries[e];
}

static pg_real dot_in_group(swept_group g, const pg_real *x, const pg_real *y) {
  pg_real sum = 0;
  for (size_t e = 0; e < g.count; e++)
    sum += x[column_in_group(g, e)] * y[column_in_group(g, e)];
  return sum;
}

static void read_group(const pg_sweeps *q, swept_group g, pg_real *s) {
  for (size_t first = 0; first < g.count; first += PG_BUNDLE) {
    pg_bundle bundle = {.count = pg_fewer(g.count - first, PG_BUNDLE)};
    for (size_t e = 0; e < bundle.count; e++)
      bundle.at[e] = column_in_group(g, first + e);
    pg_read_bundle(&q->H, q->state, &bundle);
    for (size_t e = 0; e < bundle.count; e++)
      s[bundle.at[e]] = bundle.value[e];
  }
}

/* The length of the gradient step from x, in f's domain. Leaves that point in `to`. */
static pg_real aim_in_group(const pg_sweeps *q, swept_group g, const pg_real *s, pg_real stiffness,
                            pg_real *to) {
  for (size_t e = 0; e < g.count; e++) {
    size_t j = column_in_group(g, e);
    to[j] = pg_max(q->f->h->nonnegative ? 0 : -PG_INF, q->x[j] + s[j] / stiffness);
  }
  return pg_sqrt(dot_in_group(g, to, to));
}

/* Takes a proximal gradient step, which keeps s up to date. Returns the curvature along it, or 0 if
 * it is lost in rounding. */
static pg_real step_in_group(pg_sweeps *q, swept_group g, pg_real stiffness, pg_real *s,
                             pg_real *d) {
  pg_real length = aim_in_group(q, g, s, stiffness, d), cut = q->weight * g.weight / stiffness;
  for (size_t e = 0; e < g.count; e++) {
    size_t j = column_in_group(g, e);
    pg_real to = length > cut ? d[j] * ((length - cut) / length) : 0;
    d[j] = to - q->x[j];
    q->x[j] = to;
    pg_move_state(&q->H, j, -d[j], q->state);
  }
  pg_real before = dot_in_group(g, d, s), squares = dot_in_group(g, d, d);
  read_group(q, g, s);
  pg_real after = dot_in_group(g, d, s);
  q->gain += (before + after) / 2;
  q->moved += stiffness * squares;
  q->slopes += length > cut ? stiffness * cut * cut : 0;
  return stiffness * squares > q->noise ? (before - after) / squares : 0;
}

/* A group's stiffness is the most curvature that its diagonal or its steps have shown. */
static void sweep_group(pg_sweeps *q, swept_group g, pg_real *stiffness) {
  pg_arena arena = q->scratch;
  pg_real *s = pg_take(&arena, q->H.K->cols), *d = pg_take(&arena, q->H.K->cols);
  read_group(q, g, s);
  if (dot_in_group(g, q->x, q->x) == 0 && aim_in_group(q, g, s, 1, d) <= q->weight * g.weight)
    return;
  for (size_t e = 0; e < g.count; e++)
    *stiffness = pg_max(pg_diagonal_of(&q->H, column_in_group(g, e)), *stiffness);
  for (pg_real assumed = 0; *stiffness > NEARLY_UNSTABLE * assumed;) {
    assumed = *stiffness;
    *stiffness = pg_max(step_in_group(q, g, assumed, s, d), assumed);
  }
}

/* Away from zero the norm has the slopes of a ridge. */
static void model_group(pg_sweeps *q, swept_group g) {
  pg_real length = pg_sqrt(dot_in_group(g, q->x, q->x)), corner = length > 0 ? 0 : g.weight;
  for (size_t e = 0; e < g.count; e++) {
    size_t j = column_in_group(g, e);
    q->lo[j] = q->f->h->nonnegative ? -PG_INF : -corner;
    q->hi[j] = corner;
    q->ridge[j] = length > 0 ? g.weight / length : 0;
  }
}

static void sweep_groups(pg_sweeps *q) {
  for (int k = 0; k < count_swept_groups(q); k++) {
    sweep_group(q, swept_group_of(q, k), q->stiffness + k);
    model_group(q, swept_group_of(q, k));
  }
}

/* The norm has no curvature along x itself. */
static void bend_groups(const pg_sweeps *q, const pg_real *from, const pg_real *d, pg_real *image) {
  for (int k = 0; k < count_swept_groups(q); k++) {
    const swept_group g = swept_group_of(q, k);
    pg_real ridge = q->weight * q->ridge[column_in_group(g, 0)];
    if (!(ridge > 0))
      continue;
    pg_real along = ridge * dot_in_group(g, from, d) / dot_in_group(g, from, from);
    for (size_t e = 0; e < g.count; e++)
      image[column_in_group(g, e)] -= along * from[column_in_group(g, e)];
  }
}

/* A small group has a large ridge, which would hide that direction from the preconditioner. */
static void scale_groups(const pg_sweeps *q, const pg_real *from, const pg_real *u,
                         pg_real *scaled) {
  for (int k = 0; k < count_swept_groups(q); k++) {
    const swept_group g = swept_group_of(q, k);
    pg_real ridge = q->weight * q->ridge[column_in_group(g, 0)], squares = 0, bend = 0;
    if (!(ridge > 0))
      continue;
    for (size_t e = 0; e < g.count; e++) {
      size_t j = column_in_group(g, e);
      squares += from[j] * from[j];
      bend += from[j] * from[j] * q->H.diagonal[j];
    }
    pg_real along = dot_in_group(g, from, u) * (1 / bend - 1 / (bend + ridge * squares));
    for (size_t e = 0; e < g.count; e++)
      scaled[column_in_group(g, e)] += along * from[column_in_group(g, e)];
  }
}

/* With x at `along` on the ray through `from`, and `across` the square of its distance from that
 * line, the model is along + across / (2 |from|). */
static pg_real excess_of_groups(const pg_sweeps *q, const pg_real *from, const pg_real *x) {
  pg_real excess = 0;
  for (int k = 0; k < count_swept_groups(q); k++) {
    const swept_group g = swept_group_of(q, k);
    if (!(q->ridge[column_in_group(g, 0)] > 0))
      continue;
    pg_real first = pg_sqrt(dot_in_group(g, from, from)), length = pg_sqrt(dot_in_group(g, x, x));
    pg_real along = dot_in_group(g, from, x) / first;
    excess += g.weight * (length - along) * (1 - (length + along) / (2 * first));
  }
  return q->weight * excess;
}

pg_coupling pg_group_coupling(void) {
  return (pg_coupling){sweep_groups, bend_groups, scale_groups, excess_of_groups};
}
