/* Headings, paragraphs and displayed formulas, in each format of `derive`. */
#ifndef GEN_TYPESET_DOCUMENT_H
#define GEN_TYPESET_DOCUMENT_H

#include "base/text.h"

typedef enum document_format {
  FORMAT_TEXT,     /* for a terminal, in UTF-8 */
  FORMAT_ASCII,    /* for comments in C */
  FORMAT_MARKDOWN, /* for GitHub */
  FORMAT_LATEX,    /* a whole document */
  FORMAT_HTML      /* a fragment, with MathML */
} document_format;

typedef struct document {
  text *out;
  document_format format;
  int sections, blocks;
} document;

/* A document with no title is a fragment, except in LaTeX. */
document begin_document(text *out, document_format format, const char *title);
void end_document(document *d);

void put_heading(document *d, const char *heading);

/* Prose may hold $TeX$ and `code`. */
void put_prose(document *d, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Prose that begins with the name of the rule that it applies. */
void put_step(document *d, const char *rule, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

void put_formula(document *d, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Appends the lines after a margin, broken at spaces to fit the width where they can be. */
void add_wrapped(text *out, const char *margin, const char *lines, size_t width, size_t hang);

#endif
