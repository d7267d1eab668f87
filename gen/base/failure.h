/* Why something could not be done, for the user: "FILE:LINE: cause", where there is a place. */
#ifndef GEN_BASE_FAILURE_H
#define GEN_BASE_FAILURE_H

#include <stdbool.h>

typedef struct failure {
  char message[2048];
} failure;

/* Writes the message and returns false. */
bool failed(failure *why, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
