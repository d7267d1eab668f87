#include "polargen/functions/group_norm.h"

#include "polargen/base/sort.h"
#include "polargen/cones/second_order_cone.h"
#include "polargen/convex/groups.h"
#include "polargen/functions/gauge.h"

static bool label_precedes(const void *keys, int a, int b) {
  const int *labels = keys;
  return labels[a] < labels[b];
}

static bool group_norm_prepare(pg_function *h, pg_error *error) {
  pg_groups groups = pg_groups_of(h);
  int count = 0;
  if (!h->labels)
    return pg_refuse(error, h->data_name ? h->data_name : "labels", "must be set", PG_NO_INDEX);
  pg_sort_indices(h->size, groups.order, label_precedes, h->labels);
  for (int e = 0; e < (int)h->size; e++)
    if (e == 0 || h->labels[groups.order[e]] != h->labels[groups.order[e - 1]])
      groups.starts[count++] = e;
  groups.starts[count] = (int)h->size;
  *groups.count = count;
  return true;
}

static pg_real group_norm_value(const pg_function *h, const pg_real *x) {
  pg_groups groups = pg_groups_of(h);
  pg_real sum = 0;
  for (int k = 0; k < *groups.count; k++)
    sum += pg_sqrt(pg_group_dot(groups, k, x, x));
  return sum;
}

static pg_real group_norm_polar(const pg_function *h, const pg_real *s) {
  pg_groups groups = pg_groups_of(h);
  pg_real largest = 0;
  for (int k = 0; k < *groups.count && largest >= 0; k++)
    largest = pg_max(largest, pg_group_dot(groups, k, s, s));
  return pg_sqrt(largest);
}

/* Each group shrinks toward zero. The slope is 1 along p, and the factor of shrinkage across it. */
static pg_real group_norm_prox(const pg_function *h, const pg_prox *at) {
  pg_groups groups = pg_groups_of(h);
  pg_real sum = 0;
  for (int k = 0; k < *groups.count; k++) {
    pg_real length = pg_sqrt(pg_group_dot(groups, k, at->p, at->p));
    pg_real step = at->theta * (at->metric ? at->metric[groups.order[groups.starts[k]]] : 1);
    pg_real kept = length <= step ? 0 : (length - step) / length;
    for (int e = groups.starts[k]; e < groups.starts[k + 1]; e++) {
      int i = groups.order[e];
      h->reals[i] = at->x[i] = kept == 0 ? 0 : kept * at->p[i];
      at->slope[i] = kept;
    }
    if (kept > 0)
      at->slope[pg_make_mirror(groups, k, h->reals)] = 1;
    sum += kept * length;
  }
  return sum;
}

void pg_group_norm(pg_function *h) {
  h->kernels = (pg_kernels){.prepare = group_norm_prepare,
                            .value = group_norm_value,
                            .prox = group_norm_prox,
                            .minimizer = pg_minimizer_at_zero,
                            .rotate = pg_rotate_groups,
                            .polar = group_norm_polar,
                            .tie = pg_tie_groups};
  h->cone = pg_second_order_cone;
  h->sparse = true;
  h->effort = 2;
  h->real_count = h->size;
  h->int_count = pg_groups_needs(h->size);
}
