/* The numbers in a data file, with the names and places that messages need. */
#ifndef GEN_READ_DATASET_H
#define GEN_READ_DATASET_H

#include "base/text.h"
#include "polargen/linear/matrix.h"

/* A column of a table that is neither b nor a part of A. */
typedef struct side_column {
  char *name;
  double *values;
} side_column;

/* Every number is finite, unless the options allowed otherwise, and neither side is 0. */
typedef struct dataset {
  const char *path;
  size_t rows, cols;
  double *values;   /* by columns; NULL, with no `starts`, for the identity */
  int64_t *starts;  /* with `indices`, compressed columns; NULL if the matrix is dense */
  int32_t *indices; /* no row appears twice in a column */
  double *response; /* one entry a row, or NULL */
  bool is_complex;  /* each entry of `values` and `response` is two numbers: re, im */

  char **names;           /* one a column, in UTF-8 without control characters, or NULL */
  char *response_name;    /* or NULL */
  bool zero_based;        /* the file numbers its columns from 0 */
  size_t *lines;          /* the line that each row stands on, or NULL */
  size_t listed_sides[2]; /* of the matrix whose entries these rows are, if the file says */
  size_t header_line;     /* or 0 */
  size_t empty_line;      /* the first that was passed over and could be a row, or 0 */
  bool starts_unlike;     /* a single column starts with a bare 0, above numbers with a point */
  bool decimal_comma;     /* the file is written as in a country that has one */

  side_column *sides; /* one for each that was requested */
  size_t side_count;
  size_t further_responses; /* the last so many of the sides, which `response` comes before */
  size_t *dropped; /* the rows left out for a missing value: their places among all rows, rising */
  size_t dropped_count;
} dataset;

/* The numbers in one entry. */
static inline size_t dataset_parts(const dataset *data) {
  return data->is_complex ? 2 : 1;
}

pg_matrix dataset_matrix(const dataset *data);

/* The column's name, or else its number. */
void add_column_name(text *out, const dataset *data, size_t col);

/* Writes out the zeros of a sparse matrix. */
void make_dense(dataset *data);

/* Gives each entry of a real matrix, and of its response, an imaginary part of 0. */
void make_complex(dataset *data);

/* Turns a single row or column into a dense column. False for any other shape. */
bool make_vector(dataset *data);

/* Takes the first entry of a vector for its header after all, if it has one entry too many and
 * starts with the 0 that pandas puts above a series without a name. True if it does so. */
bool drop_series_name(dataset *vector, size_t wanted, const dataset *matrix);

/* Drops from a dense file, which has a row for every row of a table, those that the table lost. */
void drop_same_rows(dataset *vector, const dataset *table);

/* Leaves the dataset empty. */
void dataset_free(dataset *data);

/* Frees `count` strings and their array, which may be NULL. */
void free_names(char **names, size_t count);

#endif
