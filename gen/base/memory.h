/* Allocation for the program. Running out of memory ends it with a message and status 2. */
#ifndef GEN_BASE_MEMORY_H
#define GEN_BASE_MEMORY_H

#include <stddef.h>

/* Zeroed space for `count` items, never NULL. */
void *allocate(size_t count, size_t size);

/* As realloc, never NULL. */
void *reallocate(void *items, size_t count, size_t size);

char *copy_string(const char *string);

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

#endif
