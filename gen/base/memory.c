#include "base/memory.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *checked(void *memory) {
  if (memory)
    return memory;
  (void)fputs("polargen: out of memory\n", stderr);
  exit(2);
}

void *allocate(size_t count, size_t size) {
  return checked(calloc(count ? count : 1, size));
}

void *reallocate(void *items, size_t count, size_t size) {
  return checked(count > SIZE_MAX / size ? NULL : realloc(items, count ? count * size : 1));
}

char *copy_string(const char *string) {
  return checked(strdup(string));
}
