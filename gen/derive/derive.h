/* The derivation, for people to read. */
#ifndef GEN_DERIVE_DERIVE_H
#define GEN_DERIVE_DERIVE_H

#include "spec/spec.h"
#include "typeset/document.h"

/* Every step, with the rule behind it. */
void print_derivation(text *out, const spec *s, document_format format);

/* The problem and its dual alone, in a few lines. */
void print_summary(text *out, const spec *s, document_format format);

/* ---- For the comments in generated code ---- */

struct model;
struct part;
struct term;

/* A model that has given out the letters of the summary. */
struct model *model_of_summary(const spec *s);

/* What the summary says of one term. */
const char *term_in_ascii(struct model *m, const struct term *t);

/* What an atom adds to the dual of the summary: to its sum, and to its constraints. Either may be
 * empty. */
typedef struct dual_lines {
  const char *sum, *constraints;
} dual_lines;

dual_lines dual_lines_of(const struct part *t);

#endif
