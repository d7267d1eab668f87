/* Parses and describes the options of a command. */
#ifndef GEN_CLI_OPTIONS_H
#define GEN_CLI_OPTIONS_H

#include "cli/command.h"

typedef struct invocation {
  bool wants_help;
  const char *spec_path;
  argument *given;
} invocation;

/* Takes "--name value" and "--name=value". Call `invocation_free` whether or not it succeeds. */
bool parse_invocation(const command *chosen, int count, char **words, invocation *call,
                      failure *why);
void invocation_free(const command *chosen, invocation *call);

bool is_help_option(const char *word);
void print_help(text *out, const command *chosen);

/* Fails with: OPTION needs WANTED, not "VALUE". */
bool refuse_value(const argument *given, const char *wanted, failure *why);

/* Each of these leaves its result alone if the option is absent. */

/* The place of the value among the option's own choices, which read "one|two|three". */
bool take_choice(const argument *given, int *choice, failure *why);
bool take_positive(const argument *given, double *number, failure *why);
bool take_count(const argument *given, size_t least, size_t most, size_t *count, failure *why);

#endif
