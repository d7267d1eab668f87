/* Names that a spec gives, which end up in C, C++ and Python, and names that it misspells. */
#ifndef GEN_SPEC_NAMES_H
#define GEN_SPEC_NAMES_H

#include <stdbool.h>
#include <stddef.h>

/* Why the name cannot be used, as the end of a sentence about it; or NULL if it can. */
const char *fault_of_spec_name(const char *name);
const char *fault_of_input_name(const char *name);

/* Whether OpenBLAS, newlib or MinGW defines this name of an input, which is accepted even so. */
bool is_macro_of_a_library(const char *name);

/* The system header, without ".h", that declares a name which the header of a spec so named also
 * would; or NULL. Only a caller that includes both meets the clash. */
const char *header_at_odds_with(const char *spec_name);

/* The search for what a misspelt word was meant to be. */
typedef struct guess {
  const char *word, *best;
  size_t distance;
} guess;

void consider(guess *g, const char *candidate);

/* "; did you mean 'x'?", or "" if no candidate was near. */
const char *suggestion(const guess *g);

/* The start of a text from the spec, without characters that could act on a terminal. */
const char *printable(const char *chars, size_t most);

#endif
