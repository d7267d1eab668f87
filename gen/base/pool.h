/* The memory that specs and their expressions live in. Nothing in it is freed alone, so an error
 * strands nothing. The generator has one thread and one pool, which lasts while anyone holds it. */
#ifndef GEN_EXPR_POOL_H
#define GEN_EXPR_POOL_H

#include "base/text.h"

#include <stdbool.h>

void pool_hold(void);
void pool_release(void);

/* Zeroed space for `count` items. */
void *pool_allocate(size_t count, size_t size) __attribute__((returns_nonnull));

/* `items`, or a copy of it, with room for one more. It must have grown by this call alone. */
void *pool_grow(void *items, size_t count, size_t size);

const char *pool_format(const char *format, ...) __attribute__((format(printf, 1, 2)));
const char *pool_vformat(const char *format, va_list arguments)
    __attribute__((format(printf, 1, 0)));

/* Moves a text into the pool, and leaves it empty. */
const char *pool_take(text *t);

/* Work is measured by the memory that it takes. Once an allowance is spent, algebra leaves
 * expressions as they are, so that whatever is running soon ends. */
enum { POOL_ALLOWANCE_MEGABYTES = 256 };
void pool_renew_allowance(void);
bool pool_is_spent(void);

/* The hash table in which expressions are shared. */
enum { POOL_BUCKETS = 1 << 14 };
const struct node **pool_buckets(void);

#endif
