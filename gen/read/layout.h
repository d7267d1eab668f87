/* How a delimited table is laid out, judged from its first rows. */
#ifndef GEN_READ_LAYOUT_H
#define GEN_READ_LAYOUT_H

#include "read/record.h"

typedef struct layout {
  char delimiter, decimal;
  bool has_groups; /* the other mark is known to set off thousands */
  size_t width;
  bool has_header;
  cursor header, body; /* each stands before its first row */
} layout;

/* Sets `delimiter`, `width`, and `body` to the start of the table, titles included. */
bool find_delimiter(const source *file, layout *table);

/* Moves `body` past the titles and the header. The header settles the width. */
bool find_header(const source *file, layout *table);

/* Settles `decimal`, which may hold the user's choice, from the numbers in the body. */
void find_decimal_mark(const read_options *options, layout *table);

/* How many cells of a row are of each sort, under either decimal mark. */
typedef struct census {
  size_t numbers, words, filled;
} census;

census take_census(const record *row);

#endif
