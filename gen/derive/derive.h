/* The derivation, for people to read. */
#ifndef GEN_DERIVE_DERIVE_H
#define GEN_DERIVE_DERIVE_H

#include "spec/spec.h"

typedef enum derive_format {
  DERIVE_TEXT,     /* for a terminal, in UTF-8 */
  DERIVE_ASCII,    /* for comments in C */
  DERIVE_MARKDOWN, /* for GitHub */
  DERIVE_LATEX,    /* a whole document */
  DERIVE_HTML      /* a fragment, with MathML */
} derive_format;

/* Every step, with the rule behind it. */
void print_derivation(text *out, const spec *s, derive_format format);

/* The problem and its dual alone, in a few lines. */
void print_summary(text *out, const spec *s, derive_format format);

#endif
