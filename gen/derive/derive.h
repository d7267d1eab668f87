/* The derivation, for people to read. */
#ifndef GEN_DERIVE_DERIVE_H
#define GEN_DERIVE_DERIVE_H

#include "spec/spec.h"
#include "typeset/document.h"

/* Every step, with the rule behind it. */
void print_derivation(text *out, const spec *s, document_format format);

/* The problem and its dual alone, in a few lines. */
void print_summary(text *out, const spec *s, document_format format);

#endif
