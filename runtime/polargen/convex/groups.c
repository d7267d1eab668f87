#include "polargen/convex/groups.h"

void pg_make_consecutive_groups(const pg_function *h, size_t length) {
  pg_groups groups = pg_groups_of(h);
  *groups.count = (int)(h->size / length);
  for (int k = 0; k <= *groups.count; k++)
    groups.starts[k] = k * (int)length;
  for (int i = 0; i < (int)h->size; i++)
    groups.order[i] = i;
}

bool pg_prepare_one_group(pg_function *h, pg_error *error) {
  (void)error;
  pg_make_consecutive_groups(h, pg_more(h->size, 1));
  return true;
}

void pg_rotate_groups(const pg_function *h, pg_real *v, bool back) {
  (void)back;
  pg_reflect(pg_groups_of(h), h->reals, v);
}

void pg_tie_groups(const pg_function *h, pg_real *values) {
  pg_groups groups = pg_groups_of(h);
  for (int k = 0; k < *groups.count; k++) {
    pg_real sum = 0;
    for (int e = groups.starts[k]; e < groups.starts[k + 1]; e++)
      sum += values[groups.order[e]];
    for (int e = groups.starts[k]; e < groups.starts[k + 1]; e++)
      values[groups.order[e]] = sum / (pg_real)(groups.starts[k + 1] - groups.starts[k]);
  }
}

int pg_make_mirror(pg_groups groups, int k, pg_real *mirror) {
  int pivot = groups.order[groups.starts[k]];
  for (int e = groups.starts[k]; e < groups.starts[k + 1]; e++)
    if (pg_abs(mirror[groups.order[e]]) > pg_abs(mirror[pivot]))
      pivot = groups.order[e];
  pg_real length = pg_sqrt(pg_group_dot(groups, k, mirror, mirror));
  mirror[pivot] += pg_copysign(length, mirror[pivot]);
  pg_real scale = length > 0 ? 1 / (pg_sqrt(length) * pg_sqrt(pg_abs(mirror[pivot]))) : 0;
  for (int e = groups.starts[k]; e < groups.starts[k + 1]; e++)
    mirror[groups.order[e]] *= scale;
  return pivot;
}

void pg_reflect(pg_groups groups, const pg_real *mirror, pg_real *v) {
  for (int k = 0; k < *groups.count; k++) {
    pg_real along = pg_group_dot(groups, k, mirror, v);
    for (int e = groups.starts[k]; e < groups.starts[k + 1]; e++)
      v[groups.order[e]] -= along * mirror[groups.order[e]];
  }
}
