/* Reads a data file of any format, which its contents tell. docs/data.md has the rules. */
#ifndef GEN_READ_READ_H
#define GEN_READ_READ_H

#include "base/failure.h"
#include "read/dataset.h"

#define NO_HEADER SIZE_MAX

/* A column of a table that gives one of the spec's vectors. */
typedef struct side_request {
  const char *vector, *column;
  bool may_be_file; /* the user may have meant one, which does not exist */
} side_request;

/* Zeroed options read a whole matrix, and leave everything to be detected. */
typedef struct read_options {
  const char *encoding; /* a name that iconv knows */
  size_t header;        /* its line, or NO_HEADER */

  /* A column is given by its name or its number. The lists have commas between columns. */
  const char *response, *columns, *ignore;
  const char *positive; /* a word: the response is 1 where it is this word, and otherwise 0 */

  /* These apply to a delimited table alone. */
  const char *categorical; /* the columns that become indicators, whatever they hold */
  const side_request *sides;
  size_t side_count;
  bool indicators;    /* a column of words becomes indicators */
  bool has_intercept; /* so two categories need only one indicator */
  bool drop_missing;  /* a row with a missing value is left out, not refused */

  char delimiter;         /* a space stands for any run of blanks */
  char decimal;           /* '.' or ',' */
  bool vector;            /* the file is one row or one column, and is returned as a column */
  bool infinite;          /* inf and -inf are numbers, as they are for bounds */
  bool may_be_complex;    /* a file of real numbers still gives a real dataset */
  bool several_responses; /* `response` may be a list */
  bool lists_entries;     /* a coordinate file gives a row for each entry: its row and column */
  bool likely_commas;     /* it goes with a file that has decimal commas */
} read_options;

/* Adds a line to `notes` for each assumption that the user should know of. After a failure the
 * dataset is empty. It keeps the pointer `path`. */
bool read_dataset(const char *path, const read_options *options, dataset *data, text *notes,
                  failure *why);

/* The same, for a file that is already in memory. */
bool parse_dataset(const char *path, const char *bytes, size_t size, const read_options *options,
                   dataset *data, text *notes, failure *why);

#endif
