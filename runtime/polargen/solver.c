#include "polargen/solver.h"

#include "polargen/base/traps.h"
#include "polargen/calls.h"
#include "polargen/linear/widened.h"
#include "polargen/methods/sparse_system.h"
#include "polargen/result.h"

#include <string.h>

#define DEFAULT_TOL PG_BY_PRECISION(1e-6, 1e-3)

/* Enough for Chambolle-Pock alone on all but ill-conditioned problems. */
#define DEFAULT_MAX_ITERATIONS 200000L

/* Numbers for dense copies and factors: 128 MB in double, which allows a factor of order 2,048. */
#define DEFAULT_WORKING_SET_LIMIT ((size_t)1 << 24)

/* A cache line, and the widest vector register; and what suits any structure. */
enum { WORK_ALIGNMENT = 64, STRUCTURE_ALIGNMENT = 8 };

static size_t round_up(size_t size, size_t unit) {
  return (size + unit - 1) / unit * unit;
}

pg_settings pg_default_settings(void) {
  return (pg_settings){PG_AUTO, DEFAULT_TOL, DEFAULT_MAX_ITERATIONS, PG_INF, true, 0, NULL, NULL};
}

const char *pg_status_name(pg_status status) {
  static const char names[][16] = {"optimal",     "infeasible",      "iteration_limit",
                                   "time_limit",  "numerical_error", "interrupted",
                                   "invalid_data"};
  return (size_t)status <= PG_INVALID_DATA ? names[status] : "unknown";
}

/* All that follows the setup's own arrays. */
static pg_answers take_later_arrays(pg_setup *setup, pg_stages *stages, pg_arena *arena) {
  size_t limit = setup->data.working_set_limit;
  pg_take_stages(stages, &setup->model, &setup->whole,
                 limit > 0 ? limit : DEFAULT_WORKING_SET_LIMIT, arena);
  if (PG_HAS_SPARSE_FACTOR && (setup->model.parts & PG_SPARSE_FACTOR) && stages->system.p)
    pg_take_sparse_system(&stages->system, &setup->whole, limit, setup->model.order_by_degree,
                          arena);
  return pg_take_answers(setup, &stages->scheduler, arena);
}

/* The structures of a workspace lie in this order. */
enum { AT_PARAMS, AT_FUNCTIONS, AT_ATOMS, AT_BLOCKS, AT_MAPS, AT_REALS };

static size_t start_of(const pg_model *model, size_t which) {
  size_t count = model->function_count, at = 0;
  const size_t sizes[] = {sizeof(pg_solver),           model->params_size,
                          count * sizeof(pg_function), count * sizeof(pg_atom),
                          count * sizeof(pg_block),    model->map_count * sizeof(pg_map)};
  for (size_t k = 0; k <= which; k++)
    at += round_up(sizes[k], STRUCTURE_ALIGNMENT);
  return which == AT_REALS ? round_up(at, WORK_ALIGNMENT) : at;
}

/* The caller's matrix, as the real one that the solver works with. */
static pg_matrix as_real_matrix(const pg_setup *setup, const pg_matrix *given) {
  pg_matrix a = *given;
  (void)setup;
  if (PG_HAS_WIDTH) {
    size_t parts = setup->model.is_complex ? 2 : 1;
    a = pg_widen(a, pg_size_product(parts, pg_more(setup->data.responses, 1)));
    a.spare = setup->spare_of_a;
  }
  return a;
}

/* A workspace is measured by laying it out around stand-ins for its structures. */
static void count_later_arrays(pg_setup *setup, pg_arena *counter) {
  pg_stages stages = {0};
  take_later_arrays(setup, &stages, counter);
}

static pg_needs measure_needs(const pg_model *model, const pg_data *data, pg_statement_room room) {
  pg_setup setup = {.model = *model, .data = *data};
  pg_arena counter = {0};
  setup.data.A = as_real_matrix(&setup, &data->A);
  if (setup.data.A.rows >= INT32_MAX || setup.data.A.cols >= INT32_MAX ||
      !pg_take_setup(&setup, room, &counter))
    return (pg_needs){SIZE_MAX, SIZE_MAX, SIZE_MAX};
  count_later_arrays(&setup, &counter);
  return (pg_needs){WORK_ALIGNMENT + start_of(model, AT_REALS), counter.real_count,
                    counter.int_count};
}

pg_needs pg_work_needs(const pg_model *model, const pg_data *data) {
  pg_function functions[PG_MOST_FUNCTIONS];
  pg_atom atoms[PG_MOST_FUNCTIONS];
  pg_block blocks[PG_MOST_FUNCTIONS];
  pg_map maps[PG_MOST_MAPS + 1];
  pg_traps traps;
  pg_mask_traps(&traps);
  pg_needs needs = measure_needs(model, data, (pg_statement_room){functions, atoms, blocks, maps});
  pg_restore_traps(&traps);
  return needs;
}

static size_t bytes_for(pg_needs needs) {
  size_t size = pg_size_sum(pg_size_sum(needs.bytes, pg_size_product(needs.reals, sizeof(pg_real))),
                            pg_size_product(needs.ints, sizeof(int)));
  return size > SIZE_MAX / 2 ? 0 : size;
}

size_t pg_work_size(const pg_model *model, const pg_data *data) {
  return bytes_for(pg_work_needs(model, data));
}

static bool check_workspace(size_t needed, const void *work, size_t size, pg_error *error) {
  if (needed == 0)
    return pg_refuse(error, "A", "is too large for any workspace", PG_NO_INDEX);
  return (work && size >= needed) ||
         pg_refuse(error, "work", "must have the size that work_size gives", PG_NO_INDEX);
}

pg_solver *pg_init(const pg_model *model, const pg_data *data, void *work, size_t size,
                   pg_error *error) {
  pg_error unread;
  error = error ? error : &unread;
  pg_refuse(error, NULL, NULL, PG_NO_INDEX);
  if (!pg_check_layout(model, &data->A, error))
    return NULL;
  const pg_needs needs = pg_work_needs(model, data);
  if (!check_workspace(bytes_for(needs), work, size, error))
    return NULL;
  char *start = (char *)work + (WORK_ALIGNMENT - (uintptr_t)work % WORK_ALIGNMENT);
  pg_solver *solver = memset(start, 0, start_of(model, AT_REALS));
  solver->setup.model = *model;
  solver->setup.data = *data;
  solver->setup.data.params = solver->params = start + start_of(model, AT_PARAMS);
  pg_set_params(solver, data->params);
  pg_set_matrix(solver, &data->A);
  const pg_statement_room room = {
      (void *)(start + start_of(model, AT_FUNCTIONS)), (void *)(start + start_of(model, AT_ATOMS)),
      (void *)(start + start_of(model, AT_BLOCKS)), (void *)(start + start_of(model, AT_MAPS))};
  pg_real *reals = (void *)(start + start_of(model, AT_REALS));
  pg_arena arena = {reals, (void *)(reals + needs.reals), 0, 0};
  pg_traps traps;
  pg_mask_traps(&traps);
  pg_take_setup(&solver->setup, room, &arena);
  solver->answers = take_later_arrays(&solver->setup, &solver->stages, &arena);
  bool sound = pg_check_first_data(solver, error);
  pg_restore_traps(&traps);
  return sound ? solver : NULL;
}

size_t pg_solver_cols(const pg_solver *solver) {
  return solver->setup.whole.n - pg_intercept_size(&solver->setup);
}

void pg_set_matrix(pg_solver *solver, const pg_matrix *a) {
  solver->setup.given_a =
      (pg_watched){&solver->setup.watch, "A", as_real_matrix(&solver->setup, a)};
  solver->setup.data.A = pg_watch_matrix(&solver->setup.given_a);
  pg_forget_matrix(solver);
}

void pg_set_b(pg_solver *solver, const pg_real *b) {
  solver->setup.data.b = b;
}

void pg_set_number(pg_solver *solver, pg_form form, pg_real number) {
  solver->setup.base = (pg_wide){0, 0};
  solver->setup.data.form = form;
  solver->setup.data.number = number;
}

void pg_set_params(pg_solver *solver, const void *params) {
  if (solver->setup.model.params_size > 0)
    memmove(solver->params, params, solver->setup.model.params_size);
  /* They may hold matrices. */
  if (PG_HAS_STACK)
    for (size_t k = 0; k < solver->setup.statement.map_count; k++)
      if (solver->setup.statement.room.maps[k].source.name)
        pg_forget_matrix(solver);
}

static pg_result answer_untrapped(pg_solver *solver, const pg_settings *settings, bool from_y,
                                  const pg_real *y, pg_real *x) {
  pg_traps traps;
  pg_mask_traps(&traps);
  pg_settings chosen = settings ? *settings : pg_default_settings();
  pg_result result = pg_blank_result(PG_INVALID_DATA);
  if (pg_check_data(&solver->setup, x, "x", 0, &result.error) &&
      (!from_y || pg_check_data(&solver->setup, y, "y", solver->setup.rows, &result.error)))
    result = pg_answer(solver, &chosen, y, x);
  pg_restore_traps(&traps);
  return result;
}

pg_result pg_solve(pg_solver *solver, const pg_settings *settings, pg_real *x) {
  return answer_untrapped(solver, settings, false, NULL, x);
}

pg_result pg_recover(pg_solver *solver, const pg_settings *settings, const pg_real *y, pg_real *x) {
  return answer_untrapped(solver, settings, true, y, x);
}
