#include "polargen/functions/group_norm.h"

#include "polargen/base/sort.h"
#include "polargen/base/vector.h"
#include "polargen/cones/second_order_cone.h"
#include "polargen/convex/groups.h"
#include "polargen/functions/gauge.h"

static bool label_precedes(const void *keys, int a, int b) {
  const int *labels = keys;
  return labels[a] < labels[b];
}

static bool check_group_weights(pg_function *h, pg_error *error) {
  pg_groups groups = pg_groups_of(h);
  if (!pg_check_weights(h, error))
    return false;
  for (int k = 0; k < *groups.count; k++)
    for (int e = groups.starts[k]; e < groups.starts[k + 1]; e++)
      if (h->weights[groups.order[e]] != pg_group_weight(h, k))
        return pg_refuse(error, h->data_name, "must be the same throughout a group",
                         (size_t)groups.order[e]);
  return true;
}

static bool group_norm_prepare(pg_function *h, pg_error *error) {
  pg_groups groups = pg_groups_of(h);
  int count = 0;
  if (!h->labels)
    return pg_refuse(error, h->data_name ? h->data_name : "labels", "must be set", PG_NO_INDEX);
  for (size_t i = 0; i < h->size; i++)
    groups.order[i] = (int)i;
  pg_sort_indices(h->size, groups.order, label_precedes, h->labels);
  for (int e = 0; e < (int)h->size; e++)
    if (e == 0 || h->labels[groups.order[e]] != h->labels[groups.order[e - 1]])
      groups.starts[count++] = e;
  groups.starts[count] = (int)h->size;
  *groups.count = count;
  return !h->weights || check_group_weights(h, error);
}

static pg_real group_norm_value(const pg_function *h, const pg_real *x) {
  pg_groups groups = pg_groups_of(h);
  pg_tally sum = {0, 0};
  for (int k = 0; k < *groups.count; k++)
    pg_add_to_tally(&sum, pg_group_weight(h, k) * pg_sqrt(pg_group_dot(groups, k, x, x)));
  return pg_total_of(sum);
}

static pg_real group_norm_polar(const pg_function *h, const pg_real *s) {
  pg_groups groups = pg_groups_of(h);
  pg_real largest = 0;
  for (int k = 0; k < *groups.count && largest >= 0; k++) {
    pg_real weight = pg_group_weight(h, k), length = pg_sqrt(pg_group_dot(groups, k, s, s));
    largest = pg_max(largest, length / (weight > 0 ? weight : PG_INF));
  }
  return largest;
}

/* Each group shrinks toward zero. The slope is 1 along p, and the factor of shrinkage across it. */
static pg_real group_norm_prox(const pg_function *h, const pg_prox *at) {
  pg_groups groups = pg_groups_of(h);
  pg_real sum = 0;
  for (int k = 0; k < *groups.count; k++) {
    pg_real length = pg_sqrt(pg_group_dot(groups, k, at->p, at->p));
    pg_real metric = at->metric ? at->metric[groups.order[groups.starts[k]]] : 1;
    pg_real weight = pg_group_weight(h, k), step = at->theta * metric * weight;
    pg_real kept = length <= step ? 0 : (length - step) / length;
    kept = weight == 0 ? 1 : kept;
    for (int e = groups.starts[k]; e < groups.starts[k + 1]; e++) {
      int i = groups.order[e];
      h->reals[i] = at->x[i] = kept == 0 ? 0 : kept * at->p[i];
      at->slope[i] = kept;
    }
    if (kept > 0)
      at->slope[pg_make_mirror(groups, k, h->reals)] = 1;
    sum += weight * kept * length;
  }
  return sum;
}

void pg_group_norm(pg_function *h) {
  h->kernels = (pg_kernels){.prepare = group_norm_prepare,
                            .value = group_norm_value,
                            .prox = group_norm_prox,
                            .minimizer = pg_free_unweighted,
                            .rotate = pg_rotate_groups,
                            .clip_dual = h->weights ? pg_clip_unweighted : NULL,
                            .polar = group_norm_polar,
                            .tie = pg_tie_groups};
  if (PG_HAS_INTERIOR)
    h->cone = pg_second_order_cone;
  h->sparse = true;
  h->effort = 2;
  h->real_count = h->size;
  h->int_count = pg_groups_needs(h->size);
}
