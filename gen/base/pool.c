#include "base/pool.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { SLAB_UNITS = 2048 };

typedef struct slab {
  struct slab *previous;
  size_t used, capacity;
  max_align_t units[];
} slab;

static struct pool {
  size_t holders, used;
  slab *latest;
  const struct node **buckets;
} pool;

void pool_hold(void) {
  if (pool.holders++ == 0)
    pool.buckets = pool_allocate(POOL_BUCKETS, sizeof(const struct node *));
}

void pool_release(void) {
  if (--pool.holders > 0)
    return;
  while (pool.latest) {
    slab *previous = pool.latest->previous;
    free(pool.latest);
    pool.latest = previous;
  }
  pool = (struct pool){0};
}

void *pool_allocate(size_t count, size_t size) {
  size_t units = (count * size + sizeof(max_align_t) - 1) / sizeof(max_align_t);
  if (!pool.latest || units > pool.latest->capacity - pool.latest->used) {
    size_t capacity = units > SLAB_UNITS ? units : SLAB_UNITS;
    slab *fresh = allocate(1, sizeof *fresh + capacity * sizeof(max_align_t));
    fresh->previous = pool.latest;
    fresh->capacity = capacity;
    pool.latest = fresh;
  }
  void *space = pool.latest->units + pool.latest->used;
  pool.latest->used += units;
  pool.used += units * sizeof(max_align_t);
  return space;
}

void *pool_grow(void *items, size_t count, size_t size) {
  bool is_full = (count & (count - 1)) == 0;
  if (!is_full)
    return items;
  void *larger = pool_allocate(count ? 2 * count : 1, size);
  return count ? memcpy(larger, items, count * size) : larger;
}

const char *pool_vformat(const char *format, va_list arguments) {
  text t = {0};
  text_vformat(&t, format, arguments);
  return pool_take(&t);
}

const char *pool_format(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *result = pool_vformat(format, arguments);
  va_end(arguments);
  return result;
}

const char *pool_take(text *t) {
  char *copy = memcpy(pool_allocate(t->length + 1, 1), text_string(t), t->length);
  text_free(t);
  return copy;
}

void pool_renew_allowance(void) {
  pool.used = 0;
}

bool pool_is_spent(void) {
  return pool.used > (size_t)POOL_ALLOWANCE_MEGABYTES << 20;
}

const struct node **pool_buckets(void) {
  return pool.buckets;
}
