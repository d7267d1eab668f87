#include "polargen/cones/reflected.h"

void pg_factor_reflected(pg_cone *cone, int k, const pg_real *direction, pg_real remainder) {
  pg_groups groups = pg_groups_of(cone->h);
  pg_real *root = cone->reals, *mirror = root + cone->size;
  for (int e = groups.starts[k]; e < groups.starts[k + 1]; e++) {
    int i = groups.order[e];
    root[i] = pg_sqrt(cone->curvature[i]);
    mirror[i] = direction[i] / root[i];
    cone->curvature[i] = 1;
  }
  cone->curvature[pg_make_mirror(groups, k, mirror)] = remainder;
}

void pg_leave_unreflected(pg_cone *cone, int k) {
  pg_groups groups = pg_groups_of(cone->h);
  pg_real *root = cone->reals, *mirror = root + cone->size;
  for (int e = groups.starts[k]; e < groups.starts[k + 1]; e++) {
    root[groups.order[e]] = 1;
    mirror[groups.order[e]] = 0;
  }
}

void pg_rotate_reflected(const pg_cone *cone, pg_real *v, bool transposed, bool inverse) {
  const pg_real *root = cone->reals, *mirror = root + cone->size;
  if (transposed != inverse)
    pg_reflect(pg_groups_of(cone->h), mirror, v);
  for (size_t i = 0; i < cone->size; i++)
    v[i] = inverse ? v[i] / root[i] : v[i] * root[i];
  if (transposed == inverse)
    pg_reflect(pg_groups_of(cone->h), mirror, v);
}
