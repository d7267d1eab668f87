#include "report/matrix.h"

#include "base/memory.h"
#include "function/terms.h"
#include "polargen/base/vector.h"
#include "polargen/linear/tile.h"
#include "report/words.h"
#include "spec/factored.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* What fits on a line of a terminal. */
enum { VALUES_SHOWN = 6, ROWS_SHOWN = 6, NUMBERS_A_ROW = 6 };

bool has_matrix_answer(const outcome *found) {
  const spec *s = found->problem->spec;
  const composite *f = objective_of(*s->terms)->f;
  return is_direct(f) && f->h.gauge && f->h.gauge->kind->needs_lapack;
}

bool has_coefficients(const outcome *found) {
  return !matrix_gauge_of(found->problem->spec);
}

const char *name_of_count(const outcome *found) {
  return found->problem->spec->is_factored ? "rank" : "nonzeros";
}

void read_entry(const matrix_answer *x, size_t row, size_t col, double value[2]) {
  value[0] = value[1] = 0;
  if (!x->factors) {
    memcpy(value, x->whole + (row * x->row_step + col * x->col_step) * x->parts,
           x->parts * sizeof *value);
    return;
  }
  for (size_t k = 0; k < x->rank; k++) {
    const double *u = x->factors->left + (row + k * x->rows) * x->parts;
    const double *v = x->factors->right + (col + k * x->cols) * x->parts;
    value[0] += u[0] * v[0] + (x->parts == 2 ? u[1] * v[1] : 0);
    value[1] += x->parts == 2 ? u[1] * v[0] - u[0] * v[1] : 0;
  }
}

/* ---- A matrix that is stored whole ---- */

static size_t side_of(const problem *posed, expr side) {
  binding *params = allocate(posed->spec->input_count + 1, sizeof *params), *last = NULL;
  for (size_t k = 0; k < posed->spec->input_count; k++) {
    params[k] = (binding){ex_param(posed->spec->inputs[k].name), posed->numbers[k], last};
    last = &params[k];
  }
  size_t value = (size_t)roundl(ex_evaluate(side, last));
  free(params);
  return value;
}

/* They are those of the triangle in a QR factorisation of X, or of X' if that is the taller. */
static void find_singular_values(matrix_answer *x) {
  size_t order = pg_fewer(x->rows, x->cols), longer = pg_more(x->rows, x->cols), parts = x->parts;
  pg_tile tall =
      pg_tile_at(parts, longer, order, allocate(2 * parts * longer * order, sizeof(double)));
  pg_tile core =
      pg_tile_at(parts, order, order, allocate(2 * parts * order * order, sizeof(double)));
  pg_tile basis = pg_tile_columns(tall, order, order);
  double *work = allocate(pg_tile_work(order), sizeof *work), value[2];
  uint32_t seed = PG_FIRST_SEED;
  for (size_t j = 0; j < order; j++)
    for (size_t i = 0; i < longer; i++) {
      read_entry(x, x->rows == longer ? i : j, x->rows == longer ? j : i, value);
      memcpy(tall.at + (i + j * longer) * parts, value, parts * sizeof *value);
    }
  pg_copy_tile(tall, basis);
  pg_orthonormalize(basis, &seed, work);
  pg_tile_product(1, basis, PG_ADJOINT, tall, PG_AS_IS, 0, core);
  x->singular_values = allocate(order, sizeof(double));
  pg_tile_svd(core, x->singular_values, pg_tile_columns(core, order, order), work);
  free(tall.at);
  free(core.at);
  free(work);
}

/* Several responses are stored by rows, and any other matrix by columns. */
static matrix_answer lay_out_whole(const problem *posed, const double *whole) {
  const gauge *g = matrix_gauge_of(posed->spec);
  matrix_answer x = {.parts = posed->spec->is_complex ? 2 : 1, .whole = whole};
  x.rows = g ? side_of(posed, g->shape[0]) : posed->matrix.cols;
  x.cols = g ? side_of(posed, g->shape[g->kind->size_count - 1]) : posed->responses;
  x.row_step = g ? 1 : x.cols;
  x.col_step = g ? x.rows : 1;
  return x;
}

/* The rank leaves out the smallest singular values, as long as their sum is within tol of f. */
static matrix_answer whole_matrix(const outcome *found, const point *at) {
  matrix_answer x = lay_out_whole(found->problem, at->x);
  find_singular_values(&x);
  x.rank = pg_fewer(x.rows, x.cols);
  double spare = found->request->settings.tol * pg_sum(x.rank, x.singular_values);
  while (x.rank > 0 && !(x.singular_values[x.rank - 1] > spare))
    spare -= x.singular_values[--x.rank];
  return x;
}

matrix_answer matrix_at(const outcome *found, const point *at) {
  const problem *posed = found->problem;
  if (!posed->spec->is_factored)
    return whole_matrix(found, at);
  size_t rank = at->factors.rank;
  return (matrix_answer){.rows = posed->measurements.rows,
                         .cols = posed->measurements.cols,
                         .rank = rank,
                         .parts = posed->spec->has_complex_factors ? 2 : 1,
                         .singular_values =
                             memcpy(allocate(rank, sizeof(double)), at->factors.singular_values,
                                    rank * sizeof(double)),
                         .factors = &at->factors};
}

/* ---- Text ---- */

static void add_corner(text *out, const matrix_answer *x) {
  size_t rows = pg_fewer(x->rows, ROWS_SHOWN), cols = pg_fewer(x->cols, NUMBERS_A_ROW / x->parts);
  text_add(out, "\n");
  for (size_t i = 0; i < rows; i++) {
    for (size_t j = 0; j < cols; j++) {
      double value[2];
      read_entry(x, i, j, value);
      char shown[64];
      (void)snprintf(shown, sizeof shown, x->parts == 2 ? "%.4g%+.4gi" : "%.5g", value[0] + 0,
                     value[1] + 0);
      text_format(out, " %*s", 12 * (int)x->parts - 1, shown);
    }
    text_add(out, cols < x->cols ? "  ...\n" : "\n");
  }
  if (rows < x->rows || cols < x->cols)
    text_format(out, "  and the rest; --out FILE writes %s\n",
                x->factors ? "the factors" : "it all");
}

static void add_intercept(text *out, const double *value, size_t parts) {
  text_format(out, "\n  %-15s %.7g", INTERCEPT_NAME, value[0] + 0);
  if (parts == 2)
    text_format(out, "%+.7gi", value[1] + 0);
  text_add(out, "\n");
}

void add_matrix_brief(text *out, const outcome *found) {
  matrix_answer x = matrix_at(found, last_point(found));
  text_format(out, "\n  %-15s %zu by %zu, of rank %zu\n",
              x.parts == 2 ? "complex matrix" : "matrix", x.rows, x.cols, x.rank);
  if (x.rank > 0) {
    text_add(out, "  singular values");
    for (size_t k = 0; k < pg_fewer(x.rank, VALUES_SHOWN); k++)
      text_format(out, " %.5g%s", x.singular_values[k], k + 1 < x.rank ? "," : "");
    if (x.rank > VALUES_SHOWN)
      text_format(out, " ... %.5g", x.singular_values[x.rank - 1]);
    text_add(out, "\n");
  }
  if (x.rank > 0 && !has_coefficients(found))
    add_corner(out, &x);
  if (found->problem->spec->intercept && !has_coefficients(found))
    add_intercept(out, last_point(found)->result.intercepts, x.parts);
  free(x.singular_values);
}

static void add_factor_rows(text *out, const char *name, const matrix_answer *x, size_t rows,
                            const double *factor) {
  for (size_t i = 0; i < rows; i++) {
    text_format(out, "%s,%zu", name, i + 1);
    for (size_t k = 0; k < x->rank * x->parts; k++) {
      text_add(out, ",");
      text_add_number(out, factor[(i + k / x->parts * rows) * x->parts + k % x->parts] + 0);
    }
    text_add(out, "\n");
  }
}

void add_factor_table(text *out, const outcome *found) {
  matrix_answer x = matrix_at(found, last_point(found));
  text_add(out, "factor,row");
  for (size_t k = 1; k <= x.rank; k++) {
    text_format(out, x.parts == 2 ? ",re%zu" : ",column%zu", k);
    if (x.parts == 2)
      text_format(out, ",im%zu", k);
  }
  text_add(out, "\n");
  if (x.factors) {
    add_factor_rows(out, "left", &x, x.rows, x.factors->left);
    add_factor_rows(out, "right", &x, x.cols, x.factors->right);
  }
  free(x.singular_values);
}
