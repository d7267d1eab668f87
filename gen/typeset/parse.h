/* A formula as a tree. */
#ifndef GEN_TYPESET_PARSE_H
#define GEN_TYPESET_PARSE_H

#include "typeset/formula.h"

typedef enum box_kind {
  BOX_LETTER,
  BOX_NUMBER,
  BOX_WORD,     /* a name of several letters, or words in a formula */
  BOX_FUNCTION, /* log */
  BOX_LARGE,    /* sum, sup: what takes its subscript beneath */
  BOX_OPERATOR,
  BOX_RELATION,
  BOX_OPEN,
  BOX_CLOSE,
  BOX_COMMA,
  BOX_MARK, /* a prime or a slash, with no space around it */
  BOX_SPACE,
  BOX_ROW,      /* parts side by side */
  BOX_SCRIPT,   /* a base, a subscript and a superscript; either script may be NULL */
  BOX_FRACTION, /* above and below */
  BOX_ROOT,
  BOX_TABLE /* rows of cells, of the environment that `ascii` names */
} box_kind;

typedef struct box {
  box_kind kind;
  const char *ascii, *unicode;
  bool stretches;
  const struct box **parts;
  size_t count;
} box;

const box *parse_formula(const char *tex);

/* The box without its scripts. */
const box *base_of(const box *b);

/* Whether part k of a row is a plus or a minus with no operand on its left. */
bool is_sign(const box *row, size_t k);

#endif
