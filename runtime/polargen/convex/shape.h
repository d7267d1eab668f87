/* The sides of a matrix, from params. Unless they are whole numbers that fit `size` entries, they
 * are 1, so that a constructor is safe before the data has been checked. */
#ifndef PG_SHAPE_H
#define PG_SHAPE_H

#include "polargen/base/real.h"

typedef struct pg_shape {
  size_t rows, cols;
  bool fits;
} pg_shape;

PG_INLINE pg_shape pg_shape_of(size_t size, pg_real rows, pg_real cols) {
  const pg_shape unfit = {1, 1, false};
  if (!(rows >= 1 && rows <= (pg_real)size && cols >= 1 && cols <= (pg_real)size))
    return unfit;
  pg_shape shape = {(size_t)rows, (size_t)cols, true};
  bool is_whole = (pg_real)shape.rows == rows && (pg_real)shape.cols == cols;
  return is_whole && size % shape.rows == 0 && size / shape.rows == shape.cols ? shape : unfit;
}

/* The side of a square matrix of this many entries. */
PG_INLINE size_t pg_side_of(size_t size) {
  return (size_t)(pg_sqrt((pg_real)size) + PG_REAL(0.5));
}

#endif
