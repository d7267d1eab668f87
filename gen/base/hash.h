/* SHA-256, for naming things by their contents. */
#ifndef GEN_BASE_HASH_H
#define GEN_BASE_HASH_H

#include <stddef.h>

typedef struct digest {
  char hex[65];
} digest;

digest hash_bytes(const void *bytes, size_t count);

#endif
