#include "polargen/low_rank/whole.h"

#include "polargen/base/vector.h"

/* Up to these, a solve with X stored whole takes under a tenth of a second. */
enum { LONGEST_WHOLE_SIDE = 16, MOST_WHOLE_MEASUREMENTS = 1024 };

static pg_matrix matrix_of_whole(const pg_whole *whole) {
  return (pg_matrix){.layout = PG_COL_MAJOR,
                     .rows = whole->l->m,
                     .cols = whole->side * whole->side,
                     .values = whole->matrix,
                     .stride = whole->l->m};
}

void pg_take_whole(pg_whole *whole, const pg_lifting *l, const pg_model *model, pg_data data,
                   pg_arena *arena) {
  size_t side = l->parts * pg_more(l->given.rows, l->given.cols);
  bool has_real_fit = l->m == l->given.count;
  *whole = (pg_whole){.l = l};
  if (side > LONGEST_WHOLE_SIDE || l->m > MOST_WHOLE_MEASUREMENTS || !has_real_fit)
    return;
  whole->side = side;
  whole->matrix = pg_take(arena, l->m * side * side);
  whole->x = pg_take(arena, side * side);
  whole->factor = pg_take_factor(l, side, arena);
  whole->spare = pg_take(arena, pg_more(l->m, side * side));
  whole->values = pg_take(arena, side);
  whole->work = pg_take(arena, pg_tile_work(side));
  data.A = matrix_of_whole(whole);
  whole->room_size = pg_work_size(model, &data);
  whole->room = pg_take(arena, whole->room_size / sizeof(pg_real) + 1);
}

/* The fit of the one column e_i + sign e_j. */
static void measure_pair(const pg_whole *whole, size_t i, pg_real sign, size_t j, pg_real *fit) {
  pg_tile w = pg_tile_columns(whole->factor, 0, 1);
  pg_fill(pg_tile_size(w), 0, w.at);
  w.at[i] = 1;
  w.at[j] += sign;
  pg_measure_factor(whole->l, w, fit);
}

static void measure_unit_matrix(const pg_whole *whole, size_t i, size_t j, pg_real *fit) {
  const pg_lifting *l = whole->l;
  pg_fill(l->m, 0, fit);
  if (l->is_semidefinite) {
    measure_pair(whole, i, 1, j, fit);
    measure_pair(whole, i, -1, j, whole->spare);
    pg_add(l->m, fit, -1, whole->spare, fit);
    pg_scale(l->m, PG_REAL(0.25), fit, fit);
  } else if (i < l->given.rows && j < l->given.cols) {
    measure_pair(whole, i, 1, l->given.rows + j, fit);
  }
}

bool pg_build_whole(pg_whole *whole, const pg_model *model, pg_data data, pg_error *error) {
  for (size_t k = 0; k < whole->side * whole->side; k++)
    measure_unit_matrix(whole, k % whole->side, k / whole->side, whole->matrix + k * whole->l->m);
  data.A = matrix_of_whole(whole);
  whole->solver = pg_init(model, &data, whole->room, whole->room_size, error);
  return whole->solver != NULL;
}

/* The Hermitian matrix with the same factor as the real one. */
static pg_tile as_hermitian(const pg_whole *whole) {
  size_t side = whole->side;
  pg_tile h = pg_tile_at(2, side / 2, side / 2, whole->spare);
  for (size_t j = 0; j < h.cols; j++)
    for (size_t i = 0; i < h.rows; i++) {
      const pg_real *square = whole->x + 2 * (i + j * side);
      pg_tile_column(h, j)[2 * i] = square[0] + square[side + 1];
      pg_tile_column(h, j)[2 * i + 1] = square[1] - square[side];
    }
  return h;
}

static bool stands_out(const pg_whole *whole, pg_real value, pg_real largest) {
  return value > PG_FEW_ROUNDINGS * (pg_real)whole->side * largest;
}

static void factor_semidefinite(const pg_whole *whole, pg_tile *w) {
  pg_tile x = w->parts == 2 ? as_hermitian(whole) : pg_tile_at(1, w->rows, w->rows, whole->x);
  const pg_real *values = whole->values;
  pg_tile_eigen(x, true, whole->values, whole->work);
  for (size_t k = x.cols; k-- > 0 && stands_out(whole, values[k], values[x.cols - 1]);)
    pg_scale(pg_tile_height(x), pg_sqrt(values[k]), pg_tile_column(x, k),
             pg_tile_column(*w, w->cols++));
}

static void factor_rectangle(const pg_whole *whole, pg_tile *w) {
  size_t side = whole->side, rows = whole->l->given.rows, cols = whole->l->given.cols;
  const pg_real *values = whole->values;
  pg_tile_svd(pg_tile_at(1, side, side, whole->x), whole->values,
              pg_tile_at(1, side, side, whole->spare), whole->work);
  for (size_t k = 0; k < pg_fewer(rows, cols) && stands_out(whole, values[k], values[0]); k++) {
    pg_real *column = pg_tile_column(*w, w->cols++), root = pg_sqrt(values[k]);
    pg_scale(rows, root, whole->x + k * side, column);
    for (size_t j = 0; j < cols; j++)
      column[rows + j] = root * whole->spare[k + j * side];
  }
}

pg_result pg_solve_whole(pg_whole *whole, const pg_data *data, const pg_settings *settings) {
  pg_tile *w = &whole->factor;
  pg_set_b(whole->solver, data->b);
  pg_set_params(whole->solver, data->params);
  pg_set_number(whole->solver, data->form, data->number);
  pg_result result = pg_solve(whole->solver, settings, whole->x);
  w->cols = 0;
  if (result.status != PG_INVALID_DATA)
    (whole->l->is_semidefinite ? factor_semidefinite : factor_rectangle)(whole, w);
  return result;
}
