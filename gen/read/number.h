/* Numbers as files and people spell them. `mark` is the decimal mark, '.' or ','. */
#ifndef GEN_READ_NUMBER_H
#define GEN_READ_NUMBER_H

#include "read/token.h"

/* Reads a plain decimal such as -1.5e3, correctly rounded. One that overflows is infinite. */
bool parse_number(span s, char mark, double *value);

typedef enum cell_kind {
  CELL_NUMBER,   /* finite */
  CELL_DOUBTFUL, /* such as 1,234 under the mark '.': the value is 1234, but the cell may be 1.234
                  */
  CELL_INFINITE, /* the value has its sign */
  CELL_MISSING,  /* NA, NaN and their kin */
  CELL_EMPTY,
  CELL_TEXT
} cell_kind;

/* Also reads thousands in groups, a typographic minus, TRUE and FALSE. */
cell_kind read_cell(span s, char mark, double *value);

/* The kind under whichever mark makes a number of the cell. It is never CELL_DOUBTFUL. */
cell_kind kind_of_cell(span s);

/* Digits alone, after any minus. */
bool is_whole_number(span s);

/* Such as 1+2i or (1+2j). */
bool is_complex_number(span s);

/* What is wrong with a cell of a kind other than a number, to follow its contents. */
const char *cell_fault(cell_kind kind);

#endif
