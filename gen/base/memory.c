#define _DEFAULT_SOURCE

#include "base/memory.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

static void *checked(void *memory) {
  if (memory)
    return memory;
  (void)fputs("polargen: out of memory\n", stderr);
  exit(2);
}

/* Asks the system to map a large array with few pages, which makes passes over it up to a fifth
 * quicker. */
static void *prefer_large_pages(void *memory, size_t size) {
#ifdef MADV_HUGEPAGE
  enum { LARGE_PAGE = 1 << 21, FEWEST_PAGES = 2 };
  size_t lead = (0 - (uintptr_t)memory) % LARGE_PAGE;
  if (size / LARGE_PAGE >= FEWEST_PAGES)
    (void)madvise((char *)memory + lead, (size - lead) / LARGE_PAGE * LARGE_PAGE, MADV_HUGEPAGE);
#else
  (void)size;
#endif
  return memory;
}

void *allocate(size_t count, size_t size) {
  return prefer_large_pages(checked(calloc(count ? count : 1, size)), count * size);
}

void *reallocate(void *items, size_t count, size_t size) {
  return checked(count > SIZE_MAX / size ? NULL : realloc(items, count ? count * size : 1));
}

char *copy_string(const char *string) {
  return checked(strdup(string));
}
