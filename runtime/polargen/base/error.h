/* Why data was refused. */
#ifndef PG_ERROR_H
#define PG_ERROR_H

#include "polargen/base/real.h"

#define PG_NO_INDEX SIZE_MAX

/* Reads as a sentence: "b" "must not be negative" at `row`. The strings are constants. */
typedef struct pg_error {
  const char *subject; /* "A", "b", "sigma", a param's name, ...; NULL if nothing is wrong */
  const char *message;
  size_t row, col; /* from 0, or PG_NO_INDEX; an entry of a vector is a row */
} pg_error;

/* Records a fault and returns false. */
PG_INLINE bool pg_refuse(pg_error *error, const char *subject, const char *message, size_t row) {
  error->subject = subject;
  error->message = message;
  error->row = row;
  error->col = PG_NO_INDEX;
  return false;
}

#endif
