/* Sorting in place, in time n log n at worst and with no recursion. */
#ifndef PG_SORT_H
#define PG_SORT_H

#include "polargen/base/real.h"

/* Whether entry a belongs before entry b. */
typedef bool pg_precedes(const void *keys, int a, int b);

PG_INLINE void pg_sift_down(int *heap, size_t n, size_t at, pg_precedes *precedes,
                            const void *keys) {
  int moving = heap[at];
  for (size_t child = 2 * at + 1; child < n; at = child, child = 2 * at + 1) {
    child += child + 1 < n && precedes(keys, heap[child], heap[child + 1]);
    if (!precedes(keys, moving, heap[child]))
      break;
    heap[at] = heap[child];
  }
  heap[at] = moving;
}

/* Puts a list of n indices in order, by heapsort. Inline, so that `precedes` is too. */
PG_INLINE void pg_sort_indices(size_t n, int *order, pg_precedes *precedes, const void *keys) {
  bool sorted = true;
  for (size_t i = 1; sorted && i < n; i++)
    sorted = !precedes(keys, order[i], order[i - 1]);
  for (size_t i = sorted ? 0 : n / 2; i-- > 0;)
    pg_sift_down(order, n, i, precedes, keys);
  for (size_t end = sorted ? 0 : n; end-- > 1;) {
    int last = order[0];
    order[0] = order[end];
    order[end] = last;
    pg_sift_down(order, end, 0, precedes, keys);
  }
}

#endif
