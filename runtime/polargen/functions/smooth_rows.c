#include "polargen/functions/smooth_rows.h"

#include "polargen/base/vector.h"
#include "polargen/functions/smooth.h"

typedef enum row_task { ROW_VALUE, ROW_CONJUGATE, ROW_SLOPES } row_task;

/* Rows from `first` on. A row's kernel is NULL once closed forms have nothing more to give it. */
typedef struct row_batch {
  size_t first, n;
  pg_curve_kernel *kernel[PG_BATCH];
  pg_real weight[PG_BATCH], point[PG_BATCH], data[PG_BATCH], constant[PG_BATCH];
  bool is_inside[PG_BATCH];
  pg_real found[2][PG_BATCH];
} row_batch;

/* Only a loss has a form that changes from row to row. */
static void turn_form_to_row(const pg_function *one, pg_smooth_form *form) {
  if (form->b_message || !pg_depends_on_b(one))
    return;
  form->primal.heights = form->primal.slopes = form->dual.heights = NULL;
  one->smooth(one, form);
}

static void gather_rows(const pg_function *h, pg_function *one, row_task task, const pg_real *t,
                        row_batch *rows) {
  pg_smooth_form form = {0};
  const pg_curve *curve = task == ROW_CONJUGATE ? &form.dual : &form.primal;
  one->smooth(one, &form);
  for (size_t i = 0; i < rows->n; i++) {
    pg_real weight = pg_turn_to_entry(h, one, rows->first + i), point = t[rows->first + i];
    turn_form_to_row(one, &form);
    pg_real b = form.b_message ? *one->b : 0, shift = task == ROW_CONJUGATE ? b : 0;
    point = task == ROW_CONJUGATE && h->weights ? point / weight : point;
    pg_curve_kernel *kernel = task == ROW_SLOPES ? curve->slopes : curve->heights;
    rows->is_inside[i] =
        kernel && weight > 0 && point > curve->lo - shift && point < curve->hi - shift;
    rows->kernel[i] = rows->is_inside[i] ? kernel : NULL;
    rows->weight[i] = weight;
    rows->point[i] = point;
    rows->data[i] = b;
    rows->constant[i] = (task == ROW_CONJUGATE ? -1 : 1) * pg_constant_of_entry(one);
  }
}

/* Each case's kernel runs on the whole batch, and counts for its own rows. */
static void run_kernels_on_rows(const pg_function *h, pg_function *one, row_batch *rows) {
  pg_real found[2][PG_BATCH];
  pg_turn_to_entry(h, one, rows->first);
  for (size_t i = 0; i < rows->n; i++) {
    pg_curve_kernel *kernel = rows->kernel[i];
    if (!kernel)
      continue;
    kernel(one, rows->n, rows->point, rows->data, found[0], found[1]);
    for (size_t k = i; k < rows->n; k++) {
      if (rows->kernel[k] != kernel)
        continue;
      rows->found[0][k] = found[0][k];
      rows->found[1][k] = found[1][k];
      rows->kernel[k] = NULL;
    }
  }
}

static void evaluate_rows(const pg_function *h, pg_function *one, row_task task, const pg_real *t,
                          row_batch *rows) {
  rows->n = pg_fewer(h->size - rows->first, PG_BATCH);
  gather_rows(h, one, task, t, rows);
  run_kernels_on_rows(h, one, rows);
}

/* The closed forms serve unless their sum cancels. */
static pg_real total_of_batch(const pg_function *h, pg_function *one, row_task task,
                              const row_batch *rows) {
  pg_real total = 0, size = 0;
  for (size_t i = 0; i < rows->n; i++) {
    if (!rows->is_inside[i])
      continue;
    total += rows->weight[i] * (rows->found[0][i] + rows->constant[i]);
    size += rows->weight[i] * (pg_abs(rows->found[1][i]) + pg_abs(rows->constant[i]));
  }
  bool serves = pg_abs(total) > PG_CANCELLED * size;
  total = serves ? total : 0;
  for (size_t i = 0; i < rows->n; i++) {
    if (serves && rows->is_inside[i])
      continue;
    pg_real weight = pg_turn_to_entry(h, one, rows->first + i);
    if (task == ROW_VALUE)
      total += weight * (weight > 0 ? one->kernels.value(one, rows->point + i) : rows->point[i]);
    else if (weight > 0)
      total += weight * one->kernels.conjugate(one, rows->point + i);
  }
  return total;
}

static pg_real total_of_rows(const pg_function *h, row_task task, const pg_real *t) {
  pg_function one = pg_first_entry(h);
  pg_tally total = {0, 0};
  row_batch rows;
  for (rows.first = 0; rows.first < h->size; rows.first += PG_BATCH) {
    evaluate_rows(h, &one, task, t, &rows);
    pg_add_to_tally(&total, total_of_batch(h, &one, task, &rows));
  }
  return pg_total_of(total);
}

static pg_real smooth_rows_value(const pg_function *h, const pg_real *x) {
  return total_of_rows(h, ROW_VALUE, x);
}

/* (w h)*(s) = w h*(s / w). */
static pg_real smooth_rows_conjugate(const pg_function *h, const pg_real *s) {
  return total_of_rows(h, ROW_CONJUGATE, s);
}

static pg_real smooth_rows_derivatives(const pg_function *h, const pg_real *x, pg_real *first,
                                       pg_real *second) {
  pg_function one = pg_first_entry(h);
  row_batch rows;
  for (rows.first = 0; rows.first < h->size; rows.first += PG_BATCH) {
    evaluate_rows(h, &one, ROW_SLOPES, x, &rows);
    for (size_t i = 0, row = rows.first; i < rows.n; i++, row++) {
      pg_real slope = 0, bend = 0;
      if (rows.is_inside[i]) {
        slope = rows.found[0][i];
        bend = pg_max(0, rows.found[1][i]);
      } else if (pg_turn_to_entry(h, &one, row) > 0) {
        one.kernels.derivatives(&one, x + row, &slope, &bend);
      }
      first[row] = rows.weight[i] * slope;
      second[row] = rows.weight[i] * bend;
    }
  }
  return smooth_rows_value(h, x);
}

static pg_real smooth_rows_polar(const pg_function *h, const pg_real *s) {
  pg_function one = pg_first_entry(h);
  pg_smooth_form form = {0};
  pg_real largest = 0;
  one.smooth(&one, &form);
  for (size_t i = 0; i < h->size; i++) {
    pg_real weight = pg_turn_to_entry(h, &one, i);
    turn_form_to_row(&one, &form);
    pg_real b = form.b_message ? *one.b : 0, ends[] = {form.dual.hi - b, form.dual.lo - b};
    pg_real own = weight == 0 || s[i] == 0 ? 0 : pg_abs(s[i] / (weight * ends[s[i] < 0]));
    if (!(own >= 0 && pg_is_finite(s[i])))
      return PG_NAN;
    largest = pg_max(largest, own);
  }
  return largest;
}

static void smooth_rows_clip_dual(const pg_function *h, pg_real *s) {
  pg_function one = pg_first_entry(h);
  pg_smooth_form form = {0};
  one.smooth(&one, &form);
  for (size_t i = 0; i < h->size; i++) {
    pg_real weight = pg_turn_to_entry(h, &one, i);
    turn_form_to_row(&one, &form);
    pg_real b = form.b_message ? *one.b : 0;
    pg_real lo = b > form.dual.lo ? -PG_INF : 0, hi = b < form.dual.hi ? PG_INF : 0;
    s[i] = weight == 0 ? 0 : pg_clamp(s[i], lo, hi);
  }
}

void pg_smooth_rows(pg_function *h) {
  h->kernels.value = smooth_rows_value;
  h->kernels.conjugate = smooth_rows_conjugate;
  h->kernels.derivatives = smooth_rows_derivatives;
  h->kernels.polar = smooth_rows_polar;
  h->kernels.clip_dual = h->kernels.clip_dual ? smooth_rows_clip_dual : NULL;
}
