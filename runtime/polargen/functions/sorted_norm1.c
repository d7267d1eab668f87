#include "polargen/functions/sorted_norm1.h"

#include "polargen/base/sort.h"
#include "polargen/base/vector.h"
#include "polargen/cones/assignment_cone.h"
#include "polargen/convex/groups.h"
#include "polargen/functions/gauge.h"

static bool magnitude_precedes(const void *keys, int a, int b) {
  const pg_real *x = keys;
  return pg_abs(x[a]) > pg_abs(x[b]);
}

/* Lists the entries over the floor by falling magnitude, and then the rest, which are mostly far
 * more and need no sorting. Returns how many are over it. */
static size_t rank_entries(size_t n, const pg_real *x, pg_real floor, int *order) {
  size_t count = 0, rest = n;
  for (size_t i = 0; i < n; i++)
    order[pg_abs(x[i]) <= floor ? --rest : count++] = (int)i;
  pg_sort_indices(count, order, magnitude_precedes, x);
  return count;
}

/* It lies apart from the groups of the last prox. */
static int *spare_order(const pg_function *h) {
  return h->ints + pg_groups_needs(h->size);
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
  int *order = spare_order(h);
  pg_real sum = 0;
  for (size_t k = 0, count = rank_entries(h->size, x, 0, order); k < count; k++)
    sum += h->weights[k] * pg_abs(x[order[k]]);
  return sum;
}

/* The largest ratio of the sum of the k largest magnitudes to the sum of the first k weights.
 * An entry that is under the first ratio times the last weight cannot raise it. */
static pg_real sorted_norm1_polar(const pg_function *h, const pg_real *s) {
  int *order = spare_order(h);
  pg_real floor =
      pg_largest(h->size, s) / h->weights[0] * h->weights[h->size - 1] * (1 - PG_FEW_ROUNDINGS);
  size_t count = rank_entries(h->size, s, floor < PG_INF ? floor : 0, order);
  pg_real largest = 0, entries = 0, weights = 0;
  for (size_t k = 0; k < count; k++) {
    entries += pg_abs(s[order[k]]);
    weights += h->weights[k];
    largest = pg_max(largest, entries / weights);
  }
  return largest;
}

/* Pools neighbours until the means of |p| - theta w fall with rank. Each pool becomes a group.
 * Entries under theta times the last weight go to zero whatever their ranks, in one more. */
static void pool_violators(const pg_function *h, const pg_prox *at, pg_real *sums) {
  pg_groups pools = pg_groups_of(h);
  pg_real step = pg_uniform_step(at);
  int count = 0, *starts = pools.starts;
  int ranked = (int)rank_entries(h->size, at->p, step * h->weights[h->size - 1], pools.order);
  for (int e = 0; e < ranked; e++, count++) {
    starts[count] = e;
    sums[count] = pg_abs(at->p[pools.order[e]]) - step * h->weights[e];
    for (; count > 0 && sums[count] * (pg_real)(starts[count] - starts[count - 1]) >
                            sums[count - 1] * (pg_real)(e + 1 - starts[count]);
         count--)
      sums[count - 1] += sums[count];
  }
  if (ranked < (int)h->size) {
    starts[count] = ranked;
    sums[count++] = 0;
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
