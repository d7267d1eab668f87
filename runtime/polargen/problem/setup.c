#include "polargen/problem/setup.h"

#include "polargen/linear/survey.h"
#include "polargen/linear/widened.h"
#include "polargen/problem/scales.h"

/* Centring leaves errors of up to about this many roundings of a column's mean. */
#define ROUNDINGS_IN_CENTRING 10

static bool has_no_maps(const pg_statement *s, const pg_stated *term) {
  return !term->h->operands && s->room.blocks[term->first_atom].map_count == 0;
}

static void add_to_list(pg_problem *p, pg_role role, pg_function *h, bool on_x, size_t at,
                        size_t size) {
  p->terms[p->count++] = (pg_term){.role = role, .on_x = on_x, .at = at, .size = size, .h = h};
}

/* An objective of x itself stays on x, unless bounds are there, which must be met exactly. Any
 * other function gets rows of its own. Returns how many rows there are. */
static size_t list_terms(pg_setup *setup) {
  const pg_statement *s = &setup->statement;
  pg_problem *whole = &setup->whole;
  size_t rows = 0, lead = pg_intercept_size(setup);
  bool is_direct = has_no_maps(s, &s->terms[PG_OBJECTIVE]) && !s->bounds;
  whole->count = 0;
  for (size_t k = 0; k < s->term_count; k++) {
    const pg_stated *term = &s->terms[k];
    bool on_x = k == PG_OBJECTIVE && is_direct;
    add_to_list(whole, PG_IN_DOMAIN, term->h, on_x, on_x ? lead : rows, term->h->size);
    whole->terms[k].norms = setup->term_norms[k];
    for (pg_block *b = s->room.blocks + term->first_atom; b < s->room.blocks + term->end_atom;
         b++) {
      b->at = rows;
      b->rows = on_x ? 0 : b->rows;
      rows = pg_size_sum(rows, b->rows);
    }
  }
  if (PG_HAS_STACK && !is_direct)
    add_to_list(whole, s->bounds ? PG_IN_DOMAIN : PG_FREE, s->bounds, true, lead,
                setup->data.A.cols);
  if (PG_HAS_INTERCEPT && lead > 0)
    add_to_list(whole, PG_FREE, NULL, true, 0, lead);
  return rows;
}

#if PG_HAS_STACK
static bool needs_stack(const pg_setup *setup) {
  const pg_statement *s = &setup->statement;
  return !has_no_maps(s, &s->terms[PG_MISFIT]) || setup->whole.m > setup->data.A.rows;
}

static void take_stack(pg_setup *setup, pg_arena *arena) {
  const pg_statement *s = &setup->statement;
  pg_problem *whole = &setup->whole;
  setup->stack = (pg_stack){s->room.blocks, s->atom_count, {pg_take(arena, s->longest), NULL}};
  setup->stack.spare[1] = pg_take(arena, s->longest);
  setup->survey_room = pg_take(arena, pg_scales_needs(s));
  whole->K.stack = &setup->stack;
  for (size_t k = PG_OBJECTIVE; k < s->term_count; k++)
    setup->term_norms[k] = whole->terms[k].on_x ? NULL : pg_take(arena, whole->n);
}
#endif

bool pg_take_setup(pg_setup *setup, pg_statement_room room, pg_arena *arena) {
  pg_statement *s = &setup->statement;
  pg_problem *whole = &setup->whole;
  *s = (pg_statement){.data = &setup->data, .watch = &setup->watch, .room = room};
  pg_state(s, &setup->model);
  s->is_built = true;
  setup->rows = setup->data.A.rows;
  size_t m = list_terms(setup), n = pg_intercept_size(setup) + setup->data.A.cols;
  whole->K = (pg_operator){.rows = whole->m = m, .cols = whole->n = n, .a = &setup->data.A};
  whole->watch = &setup->watch;
  for (pg_function *h = room.functions; h < room.functions + s->function_count; h++) {
    h->reals = pg_take(arena, h->real_count);
    h->ints = pg_take_ints(arena, h->int_count);
  }
  if (PG_HAS_STACK && needs_stack(setup))
    take_stack(setup, arena);
  else if (room.atoms->argument != PG_OF_RESIDUAL)
    whole->K.signs = setup->signs = pg_take(arena, m);
  whole->K.means = setup->means = setup->model.intercept ? pg_take(arena, n) : NULL;
  bool has_spares = (setup->model.parts | setup->model.lent_to_range) & PG_WORKING_SET;
  whole->K.spare_row = pg_take(arena, has_spares ? n : 0);
  whole->K.spare_column =
      pg_take(arena, has_spares || room.atoms->argument != PG_OF_RESIDUAL || setup->model.intercept
                         ? setup->rows
                         : 0);
  whole->c = setup->c = pg_take(arena, m);
  whole->metric = pg_take(arena, n);
  whole->norms = pg_take(arena, n);
  setup->squares = pg_take(arena, n);
  if (PG_HAS_WIDTH && setup->data.A.width > 1) {
    bool has_complex_responses = setup->model.is_complex && setup->data.A.width > 2;
    setup->shifts = setup->model.intercept ? pg_take(arena, setup->data.A.width) : NULL;
    setup->data.A.spare = setup->spare_of_a =
        has_complex_responses ? pg_take(arena, setup->rows) : NULL;
  }
  return m < INT32_MAX && s->longest < INT32_MAX;
}

static bool check_number(const pg_setup *setup, pg_error *error) {
  static const char names[][16] = {"sigma", "penalty_weight", "budget"};
  const pg_data *data = &setup->data;
  if ((size_t)data->form > PG_BY_BUDGET)
    return pg_refuse(error, "form", "must be one of the three", PG_NO_INDEX);
  return (setup->base.head + data->number >= 0 && data->number < PG_INF) ||
         pg_refuse(error, names[data->form], "must be finite and not negative", PG_NO_INDEX);
}

bool pg_check_data(const pg_setup *setup, const pg_real *array, const char *name, size_t count,
                   pg_error *error) {
  (void)setup;
  if (pg_check_array(array, name, count, error))
    return true;
  if (PG_HAS_WIDTH && setup->model.is_complex && array)
    error->row /= 2;
  return false;
}

static bool check_entries(const pg_setup *setup, const pg_entries *entries, size_t count,
                          pg_error *error) {
  if (entries->name)
    return pg_check_data(setup, entries->array, entries->name, count, error);
  return pg_is_finite(entries->number) ||
         pg_refuse(error, "params", "must keep each b and d finite", PG_NO_INDEX);
}

static bool check_atom(const pg_setup *setup, size_t k, pg_error *error) {
  const pg_data *data = &setup->data;
  const pg_atom *atom = &setup->statement.room.atoms[k];
  for (size_t i = 0; atom->argument == PG_OF_MARGIN && i < data->A.rows; i++)
    if (pg_abs(data->b[i]) != 1)
      return pg_refuse(error, "b", "must be a label of -1 or 1 (recode 0 and 1 as 2 b - 1)", i);
  if (PG_HAS_STACK && atom->subtracts)
    return check_entries(setup, &atom->b, atom->b_size, error);
  return true;
}

static bool restate(pg_setup *setup, pg_error *error) {
  const pg_data *data = &setup->data;
  pg_statement *s = &setup->statement;
  size_t width = pg_width_of(&data->A);
  if (setup->model.check &&
      !setup->model.check(data->params, data->A.rows / width, data->A.cols / width, error))
    return false;
  pg_state(s, &setup->model);
  if (s->error.subject) {
    *error = s->error;
    return false;
  }
  list_terms(setup);
  for (size_t k = 0; k < s->atom_count; k++)
    if (!check_atom(setup, k, error))
      return false;
  return check_entries(setup, &s->offset, data->A.rows, error);
}

static bool prepare_functions(const pg_statement *s, pg_error *error) {
  for (pg_function *h = s->room.functions; h < s->room.functions + s->function_count; h++)
    if (h->kernels.prepare && !h->kernels.prepare(h, error))
      return false;
  return true;
}

static pg_real count_rows_of_a(const pg_setup *setup) {
  size_t rows = setup->data.A.rows / pg_width_of(&setup->data.A);
  return (pg_real)rows;
}

static pg_real squared_mean(const pg_setup *setup, size_t j) {
  const pg_real *means = setup->means;
  if (PG_HAS_WIDTH && setup->data.A.is_complex)
    return means[j] * means[j] + means[j ^ 1] * means[j ^ 1];
  return means[j] * means[j];
}

/* A column that is zero, or that centring leaves only rounding of, gets an ordinary size. */
static void measure_norms(pg_setup *setup) {
  size_t cols = setup->data.A.cols, lead = pg_intercept_size(setup);
  pg_real m = count_rows_of_a(setup), *squares = setup->squares + lead;
  pg_real usual = pg_sum(cols, squares) / (pg_real)cols;
  usual = usual > 0 && usual < PG_INF ? usual : 1;
  for (size_t j = 0; j < cols; j++) {
    pg_real of_mean = setup->means ? m * squared_mean(setup, j) : 0;
    if (!(squares[j] >
              of_mean * PG_EPSILON * PG_EPSILON * (ROUNDINGS_IN_CENTRING * ROUNDINGS_IN_CENTRING) &&
          1 / squares[j] < PG_INF))
      squares[j] = pg_max(usual, of_mean);
    setup->whole.norms[lead + j] = pg_sqrt(squares[j] + of_mean);
  }
  pg_fill(lead, pg_sqrt(setup->squares[0]), setup->whole.norms);
}

static bool survey_matrices(pg_setup *setup, pg_real *work, pg_error *error) {
  size_t lead = pg_intercept_size(setup);
  pg_fill(lead, count_rows_of_a(setup), setup->squares);
  if (!pg_survey_columns(&setup->data.A, setup->means, setup->squares + lead, work, error))
    return false;
  if (PG_HAS_STACK && setup->whole.K.stack &&
      !(pg_choose_scales(setup, error) && restate(setup, error)))
    return false;
  measure_norms(setup);
  pg_choose_metric(setup, false);
  return setup->surveyed = !setup->watch.spoiled;
}

void pg_choose_metric(pg_setup *setup, bool tied) {
  pg_problem *whole = &setup->whole;
  pg_copy(whole->n, setup->squares, whole->metric);
  (void)tied;
  if (PG_HAS_CURVED_SETS && tied) {
    const pg_term *f = &whole->terms[PG_OBJECTIVE];
    f->h->kernels.tie(f->h, whole->metric + f->at);
  }
  for (size_t j = 0; j < whole->n; j++)
    whole->metric[j] = 1 / whole->metric[j];
}

static pg_layout layout_as_given(const pg_matrix *a) {
  if (PG_HAS_WIDTH && a->layout == PG_WIDENED)
    return a->stored;
  return a->layout;
}

bool pg_check_layout(const pg_model *model, const pg_matrix *a, pg_error *error) {
  size_t layout = layout_as_given(a);
  if (model->layouts && layout < PG_IDENTITY && !(model->layouts >> layout & 1))
    return pg_refuse(error, "A", "must have the layout that the spec fixes", PG_NO_INDEX);
  return pg_check_matrix(a, error);
}

static bool check_a(const pg_setup *setup, pg_error *error) {
  const pg_matrix *a = &setup->data.A;
  if (a->rows != setup->rows || pg_intercept_size(setup) + a->cols != setup->whole.n)
    return pg_refuse(error, "A", "must keep the sizes that the solver was built for", PG_NO_INDEX);
  return pg_check_layout(&setup->model, a, error);
}

bool pg_refresh(pg_setup *setup, pg_real *work, pg_error *error) {
  const pg_data *data = &setup->data;
  return (setup->surveyed || check_a(setup, error)) &&
         pg_check_data(setup, data->b, "b", data->A.rows, error) && check_number(setup, error) &&
         restate(setup, error) && (setup->surveyed || survey_matrices(setup, work, error)) &&
         prepare_functions(&setup->statement, error);
}
