/* A spec's solver, as C files. */
#ifndef GEN_EMIT_EMIT_H
#define GEN_EMIT_EMIT_H

#include "spec/spec.h"

/* NAME.h, which is the same for every kind of source. */
void print_solver_header(text *out, const spec *s);

/* NAME.c, which includes "NAME.h" and defines `static pg_model describe_model(void)`.
 *
 * A standalone source holds the runtime that it needs, as does that of a float spec always. It uses
 * CBLAS and LAPACKE if POLARGEN_USE_BLAS is defined. Any other includes "polargen/..." and links
 * against the runtime library. */
void print_solver_source(text *out, const spec *s, bool standalone);

typedef struct emit_options {
  const char *folder;
  bool standalone;
  bool python;         /* add a package that pip can install; implies `standalone` */
  bool check;          /* write nothing, and compare instead */
  const char *depfile; /* where to write a make rule for the files of the spec, or NULL */
} emit_options;

typedef enum emit_outcome {
  EMIT_DONE,
  EMIT_STALE, /* `check` found a file that is missing or differs */
  EMIT_FAILED
} emit_outcome;

/* Writes the files that differ, or none after a failure, and refuses to replace one that polargen
 * did not write. Adds a line to `log` for each file: "wrote PATH" or "unchanged PATH".
 * Says why, unless it returns EMIT_DONE. */
emit_outcome emit_solver(const spec *s, const emit_options *options, text *log, failure *why);

#endif
