/* A command of the program, declared as data: its options are parsed and described from a table. */
#ifndef GEN_CLI_COMMAND_H
#define GEN_CLI_COMMAND_H

#include "spec/spec.h"

typedef enum exit_status {
  STATUS_DONE,
  STATUS_NOT_MET, /* an answer that is not optimal, or output that is stale */
  STATUS_REFUSED  /* a bad spec, file or option */
} exit_status;

typedef struct option {
  const char *name;
  const char *value; /* what the help calls it; NULL for a switch */
  const char *help;
  const char *heading; /* of the group that starts here, or NULL */
  bool repeats;
} option;

/* What other programs call an option, and what to write here. */
typedef struct misnomer {
  const char *name, *advice;
} misnomer;

/* What the command line gave for one option. */
typedef struct argument {
  const option *option;
  const char *value; /* the last; "" for a switch; NULL if the option is absent */
  const char **values;
  size_t count;
} argument;

/* What a command has to say. */
typedef struct output {
  text result; /* for standard output */
  text notes;  /* lines for standard error */
  failure why; /* an empty message, unless something went wrong */
} output;

typedef struct command {
  const char *name, *usage, *summary;
  bool takes_spec;
  const option *options;
  size_t option_count;
  const misnomer *misnomers; /* up to one with a NULL name; or NULL */
  /* `given` has one entry an option, in the table's order. */
  exit_status (*run)(const spec *s, const argument *given, output *out);
} command;

extern const command derive_command, emit_command, solve_command, list_command;

/* Takes the words after the program's name. */
exit_status run_command_line(int count, char **words);

/* Prints the notes so far, and forgets them. */
void flush_notes(output *out);

#endif
