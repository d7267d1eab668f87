/* The length of a vector, in terms of sizes that are known at run time. */
#ifndef GEN_FUNCTION_EXTENT_H
#define GEN_FUNCTION_EXTENT_H

#include <stdbool.h>
#include <stddef.h>

/* times * side - less, for a side of A or of one of the spec's matrices. */
typedef struct extent {
  const char *matrix; /* the name of an input, or NULL for A */
  bool of_rows;       /* otherwise the side is the count of columns */
  size_t times, less;
} extent;

extent rows_of_A(void);
extent cols_of_A(void);

bool is_same_extent(extent a, extent b);

/* Whether the length is the side itself. */
bool is_whole_side(extent e);

/* The length when its matrix has this size; 0 if the maps on the way leave no entry. */
size_t extent_value(extent e, size_t rows, size_t cols);

/* "the rows of A", "2 times the columns of A, less 1". */
const char *extent_in_words(extent e);

/* "A.shape[1] - 1", where a matrix of the spec goes by its own name. */
const char *extent_in_python(extent e);

/* The same arithmetic in C or in Python, on an expression for the side. */
const char *extent_in_code(extent e, const char *side);

#endif
