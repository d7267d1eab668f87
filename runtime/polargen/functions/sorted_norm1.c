#include "polargen/functions/sorted_norm1.h"

#include "polargen/base/sort.h"
#include "polargen/cones/assignment_cone.h"
#include "polargen/convex/groups.h"
#include "polargen/functions/gauge.h"

static bool magnitude_precedes(const void *keys, int a, int b) {
  const pg_real *x = keys;
  return pg_abs(x[a]) > pg_abs(x[b]);
}

/* The order of falling magnitudes, kept apart from the groups of the last prox. */
static const int *rank_entries(const pg_function *h, const pg_real *x) {
  int *order = h->ints + pg_groups_needs(h->size);
  pg_sort_indices(h->size, order, magnitude_precedes, x);
  return order;
}

static bool sorted_norm1_prepare(pg_function *h, pg_error *error) {
  const char *name = h->data_name ? h->data_name : "weights";
  if (!h->weights)
    return pg_refuse(error, name, "must be set", PG_NO_INDEX);
  if (!pg_check_weights(h, error))
    return false;
  for (size_t k = 1; k < h->size; k++)
    if (h->weights[k] > h->weights[k - 1])
      return pg_refuse(error, name, "must not increase", k);
  *pg_groups_of(h).count = 0;
  return h->weights[0] > 0 || pg_refuse(error, name, "must not all be zero", PG_NO_INDEX);
}

static pg_real sorted_norm1_value(const pg_function *h, const pg_real *x) {
  const int *order = rank_entries(h, x);
  pg_real sum = 0;
  for (size_t k = 0; k < h->size; k++)
    sum += h->weights[k] * pg_abs(x[order[k]]);
  return sum;
}

/* The largest ratio of the sum of the k largest magnitudes to the sum of the first k weights. */
static pg_real sorted_norm1_polar(const pg_function *h, const pg_real *s) {
  const int *order = rank_entries(h, s);
  pg_real largest = 0, entries = 0, weights = 0;
  for (size_t k = 0; k < h->size; k++) {
    entries += pg_abs(s[order[k]]);
    weights += h->weights[k];
    largest = pg_max(largest, entries / weights);
  }
  return largest;
}

/* Pools neighbours until the means of |p| - theta w fall with rank. Each pool becomes a group. */
static void pool_violators(const pg_function *h, const pg_prox *at, pg_real *sums) {
  pg_groups pools = pg_groups_of(h);
  pg_real step = pg_uniform_step(at);
  int count = 0, *starts = pools.starts;
  pg_sort_indices(h->size, pools.order, magnitude_precedes, at->p);
  for (int e = 0; e < (int)h->size; e++, count++) {
    starts[count] = e;
    sums[count] = pg_abs(at->p[pools.order[e]]) - step * h->weights[e];
    for (; count > 0 && sums[count] * (pg_real)(starts[count] - starts[count - 1]) >
                            sums[count - 1] * (pg_real)(e + 1 - starts[count]);
         count--)
      sums[count - 1] += sums[count];
  }
  starts[count] = (int)h->size;
  *pools.count = count;
}

/* The entries of a pool share one magnitude, and move as one. */
static pg_real sorted_norm1_prox(const pg_function *h, const pg_prox *at) {
  pg_groups pools = pg_groups_of(h);
  pg_real *sums = h->reals + h->size, value = 0;
  pool_violators(h, at, sums);
  for (int k = 0; k < *pools.count; k++) {
    pg_real magnitude = pg_max(0, sums[k] / (pg_real)(pools.starts[k + 1] - pools.starts[k]));
    for (int e = pools.starts[k]; e < pools.starts[k + 1]; e++) {
      int i = pools.order[e];
      h->reals[i] = at->x[i] = pg_copysign(magnitude, at->p[i]) + 0;
      at->slope[i] = 0;
      value += h->weights[e] * magnitude;
    }
    if (magnitude > 0)
      at->slope[pg_make_mirror(pools, k, h->reals)] = 1;
  }
  return value;
}

/* About the base-2 logarithm of a large size. */
enum { EFFORT_OF_SORTING = 15 };

void pg_sorted_norm1(pg_function *h) {
  h->kernels = (pg_kernels){.prepare = sorted_norm1_prepare,
                            .value = sorted_norm1_value,
                            .prox = sorted_norm1_prox,
                            .minimizer = pg_minimizer_at_zero,
                            .rotate = pg_rotate_groups,
                            .polar = sorted_norm1_polar,
                            .tie = pg_tie_all};
  h->sparse = h->ranked = true;
  if (PG_HAS_INTERIOR)
    h->cone = pg_assignment_cone;
  h->effort = EFFORT_OF_SORTING;
  h->real_count = 2 * h->size;
  h->int_count = pg_groups_needs(h->size) + h->size;
}
