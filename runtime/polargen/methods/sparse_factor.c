#include "polargen/methods/sparse_factor.h"

#include "polargen/linear/entries.h"

#include <string.h>

/* ---- The sparse lines ---- */

typedef struct element_writer {
  const pg_sparse_form *form;
  size_t border_stride;
} element_writer;

/* row += weight times this line of K, times the transpose of the other side's X. */
static inline void add_line(const pg_sparse_form *form, int line, pg_real weight, pg_real *row) {
  const pg_side_blocks *c = &form->of_unknowns;
  for (int e = form->lines.starts[line]; e < form->lines.starts[line + 1]; e++) {
    int j = form->lines.indices[e];
    pg_real value = weight * form->lines.values[e];
    for (int i = c->first[j]; i >= 0; i = c->next[i])
      row[form->slots[i]] += value * pg_block_column(c, j)[i];
  }
}

/* The same as that below, if each unknown is alone and there is no border. */
static size_t write_plain_element(const void *context, int element, pg_real *block) {
  const pg_sparse_form *form = ((const element_writer *)context)->form;
  const pg_side_blocks *c = &form->of_lines;
  const pg_lines lines = form->lines;
  const pg_real *scales = form->of_unknowns.probes;
  const int head = form->heads[element], *slots = form->entry_slots;
  if (c->next[head] < 0) {
    pg_real weight = c->probes[head];
    for (int e = lines.starts[head]; e < lines.starts[head + 1]; e++)
      block[slots[e]] = weight * lines.values[e] * scales[lines.indices[e]];
    return 1;
  }
  size_t length = (size_t)pg_line_length(&form->l.fronts.elements, element), height = 0;
  for (int i = head; i >= 0; i = c->next[i])
    height++;
  memset(block, 0, height * length * sizeof *block);
  const pg_real *weights = c->probes;
  for (int line = head; line >= 0; line = c->next[line], weights += c->size)
    for (int e = lines.starts[line]; e < lines.starts[line + 1]; e++) {
      pg_real value = lines.values[e] * scales[lines.indices[e]], *to = block + slots[e];
      for (int i = head; i >= 0; i = c->next[i], to += length)
        *to += weights[i] * value;
    }
  return height;
}

static size_t write_element(const void *context, int element, pg_real *block) {
  const element_writer *writer = context;
  const pg_sparse_form *form = writer->form;
  const pg_side_blocks *c = &form->of_lines;
  int length = pg_line_length(&form->l.fronts.elements, element), head = form->heads[element];
  size_t height = 0;
  pg_find_slots(form, element);
  for (int i = head; i >= 0; i = c->next[i], height++, block += length) {
    pg_fill((size_t)length, 0, block);
    for (int line = head; line >= 0; line = c->next[line])
      add_line(form, line, pg_block_column(c, line)[i], block);
    for (size_t b = 0; b < form->border_count; b++)
      block[form->slots[form->border_at + b]] =
          form->borders[b * writer->border_stride + (size_t)i];
  }
  return height;
}

static void sum_single_lines(const pg_sparse_form *form) {
  pg_fill(form->unknown_count, 1, form->diagonal);
  for (size_t k = 0; k < form->single_count; k++) {
    int line = form->singles[k], e = form->lines.starts[line], j = form->lines.indices[e];
    pg_real value =
        form->of_lines.probes[line] * form->lines.values[e] * form->of_unknowns.probes[j];
    form->diagonal[j] += value * value;
  }
}

/* to := column k of B, or of B'. */
static void fetch_by_product(const pg_sparse_form *form, const pg_system *system, bool transposed,
                             size_t k, pg_real *to) {
  pg_fill(pg_more(system->p->n, pg_most_system_rows(system->p)), 0, form->spare);
  form->spare[k] = 1;
  pg_times_b(form, system, transposed, form->spare, to);
}

/* Up to this order of a front, rotations take a few times as long as the rest of a step. Even a
 * careful factor does without them past this many multiplications. */
enum { NARROW_FRONT = 32 };
#define MOST_TO_ROTATE PG_REAL(2e8)

bool pg_has_narrow_fronts(const pg_sparse_form *form) {
  return form->l.fronts.widest <= NARROW_FRONT;
}

/* Where rounding has left no pivot, the diagonal grows by this factor at a time. */
enum { SLACK_GROWTH = 30 };
#define MOST_SLACK PG_BY_PRECISION(1e-9, 1e-3)

static bool factor_sparse_lines(const pg_sparse_form *form, const pg_system *system) {
  const pg_problem *p = system->p;
  const element_writer writer = {form, p->n + pg_most_system_rows(p)};
  bool is_plain = form->of_unknowns.largest == 1 && form->border_count == 0;
  const pg_element_source source = {is_plain ? write_plain_element : write_element, &writer,
                                    form->block, form->diagonal};
  sum_single_lines(form);
  for (size_t b = 0; b < form->border_count; b++)
    fetch_by_product(form, system, false, form->border_at + b,
                     form->borders + b * writer.border_stride);
  bool is_narrow = pg_has_narrow_fronts(form);
  if (system->careful && (is_narrow || form->l.fronts.multiplications < MOST_TO_ROTATE))
    return pg_rotate_into_fronts(&form->l, &source, p->watch);
  pg_real slack = 2 * PG_EPSILON;
  while (!pg_factor_fronts(&form->l, &source, slack, p->watch)) {
    slack *= SLACK_GROWTH;
    if (is_narrow || slack > MOST_SLACK || pg_must_stop(p->watch))
      return false;
  }
  return true;
}

void pg_solve_up_form(const pg_sparse_form *form, const pg_real *from, pg_real *to) {
  for (size_t k = 0; k < form->unknown_count; k++)
    to[k] = from[form->l.fronts.order[k]];
  pg_solve_up_fronts(&form->l, to);
}

/* ---- The dense lines ---- */

static void fetch_dense_line(const pg_sparse_form *form, const pg_system *system, size_t line,
                             pg_real *to) {
  const pg_problem *p = system->p;
  if (!form->tall || line >= p->m || !pg_is_alone(&form->of_lines, (int)line) ||
      !pg_is_stored_row(&p->K, line)) {
    fetch_by_product(form, system, true, line, to);
    return;
  }
  pg_copy_stored_row(&p->K, line, to);
  pg_times_f_transposed(system, to, to);
  pg_scale(p->n, form->of_lines.probes[line], to, to);
}

/* Reflections destroy their rows, so they get a copy of as many as fit. */
static void reflect_update(const pg_sparse_form *form, pg_dense y, pg_dense small) {
  enum { CACHED_ROWS = 128 };
  size_t most = pg_fewer(form->spare_size / y.cols, CACHED_ROWS);
  for (size_t top = 0; top < y.rows; top += most) {
    pg_dense copy = {pg_fewer(most, y.rows - top), y.cols, most, form->spare};
    for (size_t k = 0; k < y.cols; k++)
      pg_copy(copy.rows, y.at + top + k * y.stride, copy.at + k * copy.stride);
    pg_add_gram_to_factor(copy, false, small);
  }
}

static void make_identity(pg_dense a) {
  pg_fill(a.rows * a.cols, 0, a.at);
  for (size_t k = 0; k < a.cols; k++)
    a.at[k * (a.stride + 1)] = 1;
}

/* Cholesky's method loses the identity beside a diagonal entry of this size. */
#define LARGEST_GRAM (1 / PG_MANY_ROUNDINGS)

static bool factor_update(const pg_sparse_form *form, const pg_system *system) {
  const pg_dense y = pg_update_of(form, system->p), small = pg_small_factor_of(form, system->p);
  make_identity(small);
  pg_add_gram(y, false, small);
  bool is_safe = true;
  for (size_t k = 0; system->careful && k < small.cols; k++)
    is_safe = is_safe && small.at[k * (small.stride + 1)] < LARGEST_GRAM;
  if (is_safe && pg_cholesky(small))
    return true;
  make_identity(small);
  reflect_update(form, y, small);
  return pg_is_finite(small.at[small.cols * small.cols - 1]);
}

bool pg_factor_sparse_form(const pg_sparse_form *form, const pg_system *system) {
  const pg_problem *p = system->p;
  size_t count = pg_count_dense_lines(form, p);
  pg_real *line = form->tall ? system->du : system->dw;
  pg_probe_side_blocks(&form->of_lines, form->tall ? &system->g : &system->f, form->spare);
  pg_probe_side_blocks(&form->of_unknowns, form->tall ? &system->f : &system->g, form->spare);
  if (!factor_sparse_lines(form, system))
    return false;
  for (size_t k = form->dense_count; k < count; k++)
    form->dense[k] = (int)(p->m + k - form->dense_count);
  for (size_t k = 0; k < count; k++) {
    if (pg_must_stop(p->watch))
      return false;
    fetch_dense_line(form, system, (size_t)form->dense[k], line);
    pg_solve_up_form(form, line, form->update + k * form->unknown_count);
  }
  return count == 0 || factor_update(form, system);
}
