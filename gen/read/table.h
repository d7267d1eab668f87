/* A delimited table while its cells are being read. */
#ifndef GEN_READ_TABLE_H
#define GEN_READ_TABLE_H

#include "read/categories.h"
#include "read/columns.h"
#include "read/layout.h"
#include "read/number.h"

typedef enum contents { HOLDS_NOTHING_YET, HOLDS_NUMBERS, HOLDS_WORDS } contents;

/* What a column has had besides numbers. */
typedef struct column_record {
  category_list categories; /* if there are any, its values are their codes until the end */
  span first_word;
  size_t first_word_line;
  size_t gaps, last_gap; /* how many values were missing, and the line of the last */
} column_record;

typedef struct table_reader {
  const source *file;
  dataset *data;
  layout table;
  columns chosen;
  bool *spacer;       /* for each column, whether it was left out for having no name and no value */
  contents *contents; /* for each column */
  column_record *seen; /* for each column */
  record row;
  bool is_incomplete;             /* that row has a missing value, and is to be dropped */
  size_t first_line, first_count; /* of the first row of data, and of its cells */
  size_t room;          /* for rows, and so the stride of the values while they are read */
  size_t commented_row; /* the first comment that could be a row of data, or 0 */
  size_t empty_line;    /* the first that was passed over, or 0 */
  size_t empty_cells;   /* the first row of them that was passed over, or 0 */
  size_t empty_rows;    /* how many of those there were */
} table_reader;

/* Names the columns, and chooses those to be read. The first row of data is in `row`. */
bool find_columns(table_reader *r);

/* Each of these reads a cell of `row`. A predictor is a cell of A, and may give a code. */
bool read_number(table_reader *r, size_t column, double *value);
bool read_response(table_reader *r, size_t column, double *value);
bool read_predictor(table_reader *r, size_t column, double *value);

/* Turns the columns of codes into indicators, once all rows are read. */
bool finish_categories(table_reader *r);

/* Each of these fails, with a message about the row that is in `row`. */
bool refuse_cell(const table_reader *r, size_t column, cell_kind kind);
bool refuse_width(const table_reader *r);
bool refuse_stray_value(const table_reader *r, size_t column);

/* These fail for the first word of a column: as `row` has a number there, or for a given reason. */
bool refuse_mixture(const table_reader *r, size_t column);
bool refuse_words(const table_reader *r, size_t column, const char *reason);

/* Says how many rows were dropped, and for which columns. Fails if none is left. */
bool account_for_dropped(const table_reader *r);

/* Fails for the row of `empty_cells`. */
bool refuse_empty_row(const table_reader *r);

/* Notes what may not be what it seems, in a table that has been read. */
void note_doubts(const table_reader *r);

#endif
