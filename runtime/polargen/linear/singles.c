#include "polargen/linear/singles.h"

#include "polargen/base/vector.h"
#include "polargen/linear/blas.h"

static float *take_floats(pg_arena *arena, size_t count) {
  return (void *)pg_take(arena, count / (sizeof(pg_real) / sizeof(float)) + 1);
}

void pg_take_singles(pg_singles *s, pg_tile matrix, size_t size, pg_arena *arena) {
  s->matrix = matrix;
  s->copy = take_floats(arena, pg_size_product(pg_tile_height(matrix), matrix.cols));
  s->in = take_floats(arena, size);
  s->out = take_floats(arena, size);
}

/* Numbers are divided by the largest, which keeps them in the range of a float. */
static pg_real usable_unit(pg_real largest) {
  return 1 / largest < PG_INF ? largest : 1;
}

static void round_to_floats(size_t count, const pg_real *from, pg_real unit, float *to) {
  pg_real scale = 1 / unit;
  for (size_t i = 0; i < count; i++)
    to[i] = (float)(scale * from[i]);
}

void pg_copy_singles(pg_singles *s) {
  size_t height = pg_tile_height(s->matrix);
  pg_real largest = 0;
  for (size_t k = 0; k < s->matrix.cols; k++)
    largest = pg_max(largest, pg_largest(height, pg_tile_column(s->matrix, k)));
  s->unit = usable_unit(largest);
  for (size_t k = 0; k < s->matrix.cols; k++)
    round_to_floats(height, pg_tile_column(s->matrix, k), s->unit, s->copy + k * height);
}

void pg_exact_product(pg_tile matrix, pg_pairing how, pg_tile operand, pg_tile out) {
  if (how.matrix_first)
    pg_tile_product(1, matrix, how.of_matrix, operand, how.of_operand, 0, out);
  else
    pg_tile_product(1, operand, how.of_operand, matrix, how.of_matrix, 0, out);
}

/* From s->in to s->out. The tiles give only the sizes. */
static void multiply_floats(const pg_singles *s, pg_pairing how, pg_tile operand, pg_tile out) {
  const float one[2] = {1, 0}, zero[2] = {0, 0}, *at[2] = {s->in, s->copy};
  const pg_sense sense[2] = {how.of_operand, how.of_matrix};
  const pg_tile shape[2] = {operand, s->matrix};
  size_t a = how.matrix_first, b = !a;
  int m = (int)out.rows, n = (int)out.cols;
  int k = (int)(sense[a] == PG_AS_IS ? shape[a].cols : shape[a].rows);
  if (out.parts == 1)
    cblas_sgemm(CblasColMajor, PG_SENSE_IN_CBLAS(sense[a]), PG_SENSE_IN_CBLAS(sense[b]), m, n, k, 1,
                at[a], (int)shape[a].rows, at[b], (int)shape[b].rows, 0, s->out, m);
  else
    cblas_cgemm(CblasColMajor, PG_SENSE_IN_CBLAS(sense[a]), PG_SENSE_IN_CBLAS(sense[b]), m, n, k,
                one, at[a], (int)shape[a].rows, at[b], (int)shape[b].rows, zero, s->out, m);
}

/* out += the product. */
static void add_rough_product(const pg_singles *s, pg_pairing how, pg_tile operand, pg_tile out) {
  pg_real unit = usable_unit(pg_largest(pg_tile_size(operand), operand.at));
  round_to_floats(pg_tile_size(operand), operand.at, unit, s->in);
  multiply_floats(s, how, operand, out);
  unit *= s->unit;
  for (size_t i = 0; i < pg_tile_size(out); i++)
    out.at[i] += unit * (pg_real)s->out[i];
}

void pg_quick_product(const pg_singles *s, pg_anchor *anchor, pg_pairing how, pg_tile operand,
                      pg_tile out) {
  size_t size = pg_tile_size(operand);
  if (!anchor) {
    pg_fill(pg_tile_size(out), 0, out.at);
    add_rough_product(s, how, operand, out);
  } else if (anchor->size != size) {
    pg_exact_product(s->matrix, how, operand, out);
    pg_copy(size, operand.at, anchor->in);
    pg_copy(pg_tile_size(out), out.at, anchor->out);
    anchor->size = size;
    anchor->distance = 0;
  } else {
    pg_tile difference = pg_tile_at(operand.parts, operand.rows, operand.cols, anchor->in + size);
    pg_add(size, operand.at, -1, anchor->in, difference.at);
    anchor->distance = pg_norm(size, difference.at);
    pg_copy(pg_tile_size(out), anchor->out, out.at);
    add_rough_product(s, how, difference, out);
  }
}
