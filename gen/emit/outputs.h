/* The files of one run of `emit`, held in memory until all are known to be good. */
#ifndef GEN_EMIT_OUTPUTS_H
#define GEN_EMIT_OUTPUTS_H

#include "emit/emit.h"

typedef struct output {
  text path, contents;
  bool is_current; /* the file already has these contents */
} output;

typedef struct outputs {
  const char *folder; /* for the next `add_output`; "" adds nothing to the path */
  output *files;
  size_t count;
} outputs;

/* Adds a file under the folder, and returns its contents to be filled before the next call. */
text *add_output(outputs *all, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* As `emit_solver`, with and without `check`. */
emit_outcome check_outputs(outputs *all, text *log, failure *why);
emit_outcome write_outputs(outputs *all, text *log, failure *why);

void free_outputs(outputs *all);

#endif
