#include "polargen/cones/second_order_cone.h"

#include "polargen/base/arena.h"
#include "polargen/base/vector.h"
#include "polargen/cones/reflected.h"

/* Each group has the points P = (t, p) and Z = (factor weight, z) of the cone {head >= |tail|},
 * where s = -z and the factor is its own weight. A group whose factor is 0 takes no part.
 * The scaling W = eta (2 v v' - J) has W Z = W^-1 P = lambda, and its square is
 * eta^2 (2 w w' - J). A step solves dP + W^2 dZ = R, for the R that `aim` finds. */
typedef struct soc_vector {
  pg_real head, *tail;
} soc_vector;

enum { SOC_Z = 2, SOC_DZ, SOC_W, SOC_R, SOC_A, SOC_B, SOC_LAMBDA, SOC_SCALARS };
enum { SOC_T, SOC_DT, SOC_ETA, SOC_W_HEAD, SOC_R_HEAD, SOC_SCALAR_COUNT };

typedef struct soc_group {
  pg_groups groups;
  int k;
  const int *first, *end;
  pg_real *scalars, factor;
  soc_vector P, dP, Z, dZ, w, R;
} soc_group;

static pg_real *soc_array(const pg_cone *cone, size_t which) {
  return cone->reals + which * cone->size;
}

static int soc_count(const pg_cone *cone) {
  return *pg_groups_of(cone->h).count;
}

static soc_group soc_group_of(const pg_cone *cone, int k) {
  pg_groups groups = pg_groups_of(cone->h);
  pg_real *scalars = soc_array(cone, SOC_SCALARS) + (size_t)k * SOC_SCALAR_COUNT;
  pg_real factor = pg_group_weight(cone->h, k);
  return (soc_group){groups,
                     k,
                     groups.order + groups.starts[k],
                     groups.order + groups.starts[k + 1],
                     scalars,
                     factor,
                     {scalars[SOC_T], (pg_real *)cone->p},
                     {scalars[SOC_DT], (pg_real *)cone->dp},
                     {factor * cone->weight, soc_array(cone, SOC_Z)},
                     {factor * cone->dw, soc_array(cone, SOC_DZ)},
                     {scalars[SOC_W_HEAD], soc_array(cone, SOC_W)},
                     {scalars[SOC_R_HEAD], soc_array(cone, SOC_R)}};
}

static pg_real tail_dot(const soc_group *g, soc_vector a, soc_vector b) {
  return pg_group_dot(g->groups, g->k, a.tail, b.tail);
}

static pg_real soc_determinant(const soc_group *g, soc_vector a) {
  pg_real length = pg_sqrt(tail_dot(g, a, a));
  return (a.head - length) * (a.head + length);
}

/* to := alpha a + beta b, in the tails. */
static void combine_tails(const soc_group *g, pg_real alpha, soc_vector a, pg_real beta,
                          soc_vector b, pg_real *to) {
  for (const int *i = g->first; i < g->end; i++)
    to[*i] = alpha * a.tail[*i] + beta * b.tail[*i];
}

/* W a, or W^-1 a. */
static soc_vector soc_scale(const soc_group *g, soc_vector a, bool inverse, pg_real *to) {
  pg_real sign = inverse ? -1 : 1, eta = inverse ? 1 / g->scalars[SOC_ETA] : g->scalars[SOC_ETA];
  pg_real along = tail_dot(g, g->w, a);
  combine_tails(g, eta, a, eta * (sign * a.head + along / (1 + g->w.head)), g->w, to);
  return (soc_vector){eta * (g->w.head * a.head + sign * along), to};
}

static pg_real start_soc(pg_cone *cone, pg_real mu) {
  pg_fill((SOC_SCALARS - SOC_Z) * cone->size + SOC_SCALAR_COUNT * (size_t)soc_count(cone), 0,
          soc_array(cone, SOC_Z));
  pg_real degree = 0;
  for (int k = 0; k < soc_count(cone); k++) {
    soc_group g = soc_group_of(cone, k);
    if (g.factor == 0)
      continue;
    degree++;
    g.scalars[SOC_T] =
        2 * pg_sqrt(tail_dot(&g, g.P, g.P)) + (pg_real)(g.end - g.first) * mu / g.Z.head;
  }
  return degree;
}

/* Eliminating t leaves the Hessian (I - 2 w w' / N) / eta^2 on the tail, with N = 1 + 2 |w|^2. */
static void linearize_soc_group(pg_cone *cone, soc_group *g) {
  pg_real p_size = pg_sqrt(soc_determinant(g, g->P)), z_size = pg_sqrt(soc_determinant(g, g->Z));
  pg_real pairing = (g->P.head * g->Z.head + tail_dot(g, g->P, g->Z)) / (p_size * z_size);
  pg_real twice_gamma = pg_sqrt(2 * (1 + pairing)), eta_squared = p_size / z_size;
  combine_tails(g, 1 / (p_size * twice_gamma), g->P, -1 / (z_size * twice_gamma), g->Z, g->w.tail);
  pg_real squares = tail_dot(g, g->w, g->w), big = 1 + 2 * squares, remainder = 1;
  g->scalars[SOC_ETA] = pg_sqrt(eta_squared);
  g->scalars[SOC_W_HEAD] = pg_sqrt(1 + squares);
  for (const int *i = g->first; i < g->end; i++) {
    pg_real added = cone->curvature[*i], w = g->w.tail[*i];
    cone->curvature[*i] += 1 / eta_squared;
    cone->border[*i] = g->factor * (2 * g->scalars[SOC_W_HEAD] * w / big);
    remainder += 2 * w * w * added / cone->curvature[*i];
  }
  pg_factor_reflected(cone, g->k, g->w.tail, remainder / big);
  cone->stiffness += g->factor * g->factor * eta_squared / big;
  cone->level += g->factor * g->P.head;
}

static void linearize_soc(pg_cone *cone) {
  cone->stiffness = cone->level = 0;
  for (int k = 0; k < soc_count(cone); k++) {
    soc_group g = soc_group_of(cone, k);
    if (g.factor > 0)
      linearize_soc_group(cone, &g);
    else
      pg_leave_unreflected(cone, k);
  }
}

/* W (lambda \ (W^-1 dP o W dZ)), where o is the cone's product and \ undoes it. */
static soc_vector soc_correction(const pg_cone *cone, const soc_group *g) {
  soc_vector a = soc_scale(g, g->dP, true, soc_array(cone, SOC_A));
  soc_vector b = soc_scale(g, g->dZ, false, soc_array(cone, SOC_B));
  soc_vector lambda = soc_scale(g, g->Z, false, soc_array(cone, SOC_LAMBDA));
  pg_real head = a.head * b.head + tail_dot(g, a, b);
  combine_tails(g, b.head, a, a.head, b, a.tail);
  a.head = (lambda.head * head - tail_dot(g, lambda, a)) / soc_determinant(g, lambda);
  combine_tails(g, 1 / lambda.head, a, -a.head / lambda.head, lambda, a.tail);
  return soc_scale(g, a, false, a.tail);
}

/* to := the Hessian times a. */
static void soc_hessian_times(const soc_group *g, soc_vector a, pg_real *to) {
  pg_real inverse = 1 / (g->scalars[SOC_ETA] * g->scalars[SOC_ETA]);
  pg_real along = 2 * tail_dot(g, g->w, a) / (1 + 2 * tail_dot(g, g->w, g->w));
  combine_tails(g, inverse, a, -inverse * along, g->w, to);
}

/* R = target Z^-1 - P - the correction. */
static pg_real aim_soc(pg_cone *cone, pg_real target, pg_real correction) {
  pg_real level = 0;
  for (int k = 0; k < soc_count(cone); k++) {
    soc_group g = soc_group_of(cone, k);
    if (g.factor == 0)
      continue;
    soc_vector second = correction > 0 ? soc_correction(cone, &g) : g.P;
    pg_real pull = target / soc_determinant(&g, g.Z);
    combine_tails(&g, -pull, g.Z, -1, g.P, g.R.tail);
    combine_tails(&g, 1, g.R, -correction, second, g.R.tail);
    g.scalars[SOC_R_HEAD] = pull * g.Z.head - g.P.head - correction * second.head -
                            pg_group_dot(g.groups, k, cone->border, g.R.tail) / g.factor;
    soc_hessian_times(&g, g.R, g.dZ.tail);
    for (const int *i = g.first; i < g.end; i++)
      cone->base[*i] -= g.Z.tail[*i] + g.dZ.tail[*i];
    level += g.factor * (g.P.head + g.scalars[SOC_R_HEAD]);
  }
  return level;
}

/* 1 over the step at which a + step d leaves the cone: the larger root of a quadratic. */
static pg_real soc_crowding(const soc_group *g, soc_vector a, soc_vector d) {
  pg_real size = soc_determinant(g, a), half = (a.head * d.head - tail_dot(g, a, d)) / size;
  return pg_sqrt(pg_max(half * half - soc_determinant(g, d) / size, 0)) - half;
}

static pg_real follow_soc(pg_cone *cone) {
  pg_real crowding = 0, *response = soc_array(cone, SOC_A);
  for (int k = 0; k < soc_count(cone); k++) {
    soc_group g = soc_group_of(cone, k);
    if (g.factor == 0)
      continue;
    pg_real eta = g.scalars[SOC_ETA], stiffness = eta * eta / (1 + 2 * tail_dot(&g, g.w, g.w));
    soc_hessian_times(&g, g.dP, response);
    for (const int *i = g.first; i < g.end; i++)
      g.dZ.tail[*i] -= response[*i] + cone->border[*i] * cone->dw;
    g.dP.head = g.scalars[SOC_DT] = g.R.head +
                                    pg_group_dot(g.groups, k, cone->border, cone->dp) / g.factor -
                                    stiffness * g.dZ.head;
    crowding = pg_max(crowding, pg_max(soc_crowding(&g, g.P, g.dP), soc_crowding(&g, g.Z, g.dZ)));
  }
  return crowding;
}

static pg_real gap_of_soc(const pg_cone *cone, pg_real step) {
  const pg_real *z = soc_array(cone, SOC_Z), *dz = soc_array(cone, SOC_DZ);
  pg_real gap = 0;
  for (int k = 0; k < soc_count(cone); k++) {
    soc_group g = soc_group_of(cone, k);
    pg_real product = (g.P.head + step * g.dP.head) * (g.Z.head + step * g.dZ.head);
    for (const int *i = g.first; i < g.end; i++)
      product += (cone->p[*i] + step * cone->dp[*i]) * (z[*i] + step * dz[*i]);
    gap += product;
  }
  return gap;
}

static void move_soc(pg_cone *cone, pg_real step) {
  pg_real *z = soc_array(cone, SOC_Z);
  pg_add(cone->size, z, step, soc_array(cone, SOC_DZ), z);
  for (int k = 0; k < soc_count(cone); k++) {
    pg_real *scalars = soc_group_of(cone, k).scalars;
    scalars[SOC_T] += step * scalars[SOC_DT];
  }
}

void pg_second_order_cone(pg_cone *cone) {
  cone->real_count = pg_size_product(SOC_SCALARS + SOC_SCALAR_COUNT, cone->size);
  cone->start = start_soc;
  cone->linearize = linearize_soc;
  cone->aim = aim_soc;
  cone->follow = follow_soc;
  cone->gap = gap_of_soc;
  cone->move = move_soc;
  cone->rotate = pg_rotate_reflected;
}
