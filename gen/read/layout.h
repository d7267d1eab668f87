/* How a delimited table is laid out, judged from its first rows. */
#ifndef GEN_READ_LAYOUT_H
#define GEN_READ_LAYOUT_H

#include "read/record.h"

typedef struct layout {
  char delimiter, decimal;
  bool has_groups; /* the other mark is known to set off thousands */
  size_t width;
  size_t header_rows;   /* 0, 1, or one for each level of names */
  size_t label_columns; /* at the left, that label the rows whatever stands above them */
  bool short_header;    /* it has no cell above the row labels */
  bool padded;          /* there are rows of empty cells above the header, as a sheet leaves them */
  cursor header, body;  /* each stands before its first row */
} layout;

/* Sets `delimiter`, `width`, and `body` to the start of the table, titles included. */
bool find_delimiter(const source *file, layout *table);

/* Changes a `delimiter` of commas, which gives that `width`, if they are decimal marks. */
bool settle_commas(const source *file, layout *table);

/* Moves `body` past the titles and the header. The header settles the width. */
bool find_header(const source *file, layout *table);

/* Takes the rows at `place` for the header if they are levels of names, as pandas writes them. */
bool take_levels(cursor place, layout *table);

/* Whether a row with numbers in it names the columns of the rows `below`. */
bool is_header_of_numbers(const record *row, cursor below, const layout *table);

/* Settles `decimal`, which may hold the user's choice, from the numbers in the body. */
void find_decimal_mark(const read_options *options, layout *table);

#endif
