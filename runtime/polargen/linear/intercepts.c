#include "polargen/linear/intercepts.h"

#include "polargen/linear/widened.h"

/* The first column of K after the intercept that is of the same response as number c. */
static size_t first_of_response(const pg_operator *k, size_t c) {
  return pg_lead(k) + c - c % pg_parts_of_entry(k->a);
}

/* The mean of number c over the rows of column j, which is of the same response. */
static pg_real mean_of_number(const pg_operator *k, size_t j, size_t c) {
  size_t parts = pg_parts_of_entry(k->a);
  const pg_real *conjugate = k->means + (pg_index_in_whole(k, j) - pg_lead(k) - j % parts);
  if (j % parts == c % parts)
    return conjugate[0];
  return j % parts == 0 ? -conjugate[1] : conjugate[1];
}

pg_real pg_mean_of_fit(const pg_operator *k, const pg_real *x, size_t c) {
  pg_real mean = 0;
  for (size_t j = first_of_response(k, c); j < k->cols; j += k->a->width)
    for (size_t part = 0; part < pg_parts_of_entry(k->a); part++)
      mean += mean_of_number(k, j + part, c) * x[j + part];
  return mean;
}

void pg_add_intercepts(const pg_operator *k, const pg_real *x, pg_real *fit) {
  for (size_t c = 0; c < k->a->width; c++) {
    pg_real constant = x[c] - pg_mean_of_fit(k, x, c);
    for (size_t i = c; i < k->a->rows; i += k->a->width)
      fit[i] += constant;
  }
}

void pg_add_intercepts_transposed(const pg_operator *k, const pg_real *y, pg_real *s) {
  for (size_t c = 0; c < k->a->width; c++) {
    pg_real sum = 0;
    for (size_t i = c; i < k->a->rows; i += k->a->width)
      sum += y[i];
    s[c] = sum;
    for (size_t j = first_of_response(k, c); j < k->cols; j += k->a->width)
      for (size_t part = 0; part < pg_parts_of_entry(k->a); part++)
        s[j + part] -= mean_of_number(k, j + part, c) * sum;
  }
}

void pg_add_intercepts_of_column(const pg_operator *k, size_t j, size_t from, size_t count,
                                 pg_real *to) {
  size_t width = k->a->width, parts = pg_parts_of_entry(k->a), first = j % width - j % parts;
  for (size_t c = first; c < first + parts; c++) {
    pg_real constant = j < width ? (pg_real)(j == c) : -mean_of_number(k, j, c);
    for (size_t i = (c + width - from % width) % width; i < count; i += width)
      to[i] += constant;
  }
}
