#include "polargen/low_rank/solver.h"

#include "polargen/base/traps.h"
#include "polargen/calls.h"
#include "polargen/linear/widened.h"
#include "polargen/low_rank/rounds.h"
#include "polargen/low_rank/whole.h"

#include <string.h>

/* The default rank limit keeps the arrays that grow with the rank, of which there are about the
 * second count, within this many numbers. Only the pages of the columns in use are touched. */
#define ROOM_FOR_RANK ((size_t)1 << 27)
enum { ARRAYS_OF_RANK = 2 * PG_SECANT_PAIRS + 12 };

/* The statement has a misfit and an objective, and no map. */
typedef struct two_terms {
  pg_function functions[2];
  pg_atom atoms[2];
  pg_block blocks[2];
  pg_map no_maps[1];
} two_terms;

/* The setup has a problem of one column, which stands for the ray through X. It gives the misfit
 * its c and its role, and the certificate its scales. */
struct pg_low_rank_solver {
  pg_setup setup;
  two_terms *room;
  void *params;
  pg_real *column;

  pg_lifting lifting;
  pg_scheduler scheduler;
  pg_answers answers;
  pg_rounds rounds;
  pg_whole whole;
  pg_form last_form;
  bool warm; /* the rounds hold the answer for that form */
};

/* Some solution has a rank under the root of twice the measurements (Barvinok, Pataki). The
 * rounds may pass through more. */
static size_t choose_rank_limit(const pg_lifting *l, size_t wanted) {
  const pg_measurements *given = &l->given;
  size_t height = l->parts * (given->rows + (l->is_semidefinite ? 0 : given->cols));
  size_t enough = (size_t)pg_sqrt(2 * (pg_real)given->count) + 2 * (size_t)PG_KRYLOV_BLOCK;
  size_t affordable = pg_more(ROOM_FOR_RANK / ARRAYS_OF_RANK / height, PG_KRYLOV_BLOCK);
  return pg_fewer(pg_fewer(given->rows, given->cols),
                  wanted > 0 ? wanted : pg_fewer(enough, affordable));
}

static bool take_low_rank_arrays(pg_low_rank_solver *solver, const pg_low_rank_model *model,
                                 const pg_low_rank_data *data, pg_arena *arena, pg_error *error) {
  pg_setup *setup = &solver->setup;
  pg_lifting *l = &solver->lifting;
  *l = (pg_lifting){.given = data->A,
                    .parts = model->is_complex ? 2 : 1,
                    .is_semidefinite = model->is_semidefinite,
                    .watch = &setup->watch};
  if (!pg_check_sides(l, error))
    return false;
  size_t rank_limit = choose_rank_limit(l, data->rank_limit);
  pg_take_lifting(l, rank_limit, arena);
  solver->column = pg_take(arena, data->A.count);
  setup->model = model->dense;
  setup->leaves_outliers = true;
  setup->data = (pg_data){.A = {.layout = PG_COL_MAJOR,
                                .rows = data->A.count,
                                .cols = 1,
                                .values = solver->column,
                                .stride = data->A.count},
                          .b = data->b,
                          .form = data->form,
                          .number = data->number,
                          .params = solver->params ? solver->params : data->params};
  if (PG_HAS_WIDTH && l->m > data->A.count)
    setup->data.A = pg_widen(setup->data.A, l->parts);
  two_terms *room = solver->room;
  pg_take_setup(
      setup, (pg_statement_room){room->functions, room->atoms, room->blocks, room->no_maps}, arena);
  pg_take_scheduler(&solver->scheduler, &setup->whole, &setup->whole, false, arena);
  solver->answers = pg_take_answers(setup, &solver->scheduler, arena);
  pg_take_rounds(&solver->rounds, &solver->scheduler, l, rank_limit, arena);
  if (rank_limit == pg_fewer(data->A.rows, data->A.cols))
    pg_take_whole(&solver->whole, l, &model->dense, setup->data, arena);
  return true;
}

/* A workspace is the solver, its terms, the params, the reals and the ints, each from a cache line
 * on. */
enum { LINE_BYTES = 64 };

static size_t whole_lines(size_t bytes) {
  return (bytes + LINE_BYTES - 1) / LINE_BYTES * LINE_BYTES;
}

static bool count_low_rank_arrays(two_terms *room, const pg_low_rank_model *model,
                                  const pg_low_rank_data *data, pg_arena *counter,
                                  pg_error *error) {
  pg_low_rank_solver solver = {.room = room};
  return take_low_rank_arrays(&solver, model, data, counter, error);
}

/* Returns the size, or 0. */
static size_t count_low_rank_work(const pg_low_rank_model *model, const pg_low_rank_data *data,
                                  pg_arena *counter, pg_error *error) {
  two_terms room;
  if (!count_low_rank_arrays(&room, model, data, counter, error))
    return 0;
  size_t size = LINE_BYTES + whole_lines(sizeof(pg_low_rank_solver)) + whole_lines(sizeof room) +
                whole_lines(model->dense.params_size);
  size = pg_size_sum(size, pg_size_product(counter->real_count, sizeof(pg_real)));
  size = pg_size_sum(size, pg_size_product(counter->int_count, sizeof(int)));
  if (size <= SIZE_MAX / 2)
    return size;
  pg_refuse(error, "A", "is too large for any workspace", PG_NO_INDEX);
  return 0;
}

size_t pg_low_rank_work_size(const pg_low_rank_model *model, const pg_low_rank_data *data) {
  pg_traps traps;
  pg_error unread;
  pg_mask_traps(&traps);
  size_t size = count_low_rank_work(model, data, &(pg_arena){0}, &unread);
  pg_restore_traps(&traps);
  return size;
}

static bool check_products(pg_low_rank_solver *solver, pg_error *error) {
  bool is_spoiled = solver->setup.watch.spoiled;
  solver->setup.watch.spoiled = NULL;
  solver->warm = solver->warm && !is_spoiled;
  return !is_spoiled ||
         pg_refuse(error, "A", "has a callback whose product is not finite", PG_NO_INDEX);
}

static bool refresh_low_rank(pg_low_rank_solver *solver, pg_error *error) {
  pg_real *work = solver->scheduler.work;
  return pg_refresh(&solver->setup, work, error) && pg_centre(&solver->setup, work, error);
}

static bool read_first_data(pg_low_rank_solver *solver, pg_error *error) {
  size_t m = solver->lifting.given.count;
  if (!pg_check_measurements(&solver->lifting, error))
    return false;
  pg_real length = pg_survey_lifting(&solver->rounds);
  if (!check_products(solver, error))
    return false;
  if (!(length * length < PG_INF))
    return pg_refuse(error, "A", "has measurements too large to square", PG_NO_INDEX);
  if (solver->lifting.given.kind == PG_CALLBACKS &&
      !pg_is_adjoint(&solver->lifting, solver->rounds.atoms.image.at, solver->scheduler.work))
    return check_products(solver, error) &&
           pg_refuse(error, "A", "has callbacks that are not each other's adjoint", PG_NO_INDEX);
  pg_fill(m, length / pg_sqrt((pg_real)m), solver->column);
  return refresh_low_rank(solver, error) &&
         (solver->whole.side == 0 ||
          pg_build_whole(&solver->whole, &solver->setup.model, solver->setup.data, error));
}

static pg_low_rank_solver *build_low_rank(const pg_low_rank_model *model,
                                          const pg_low_rank_data *data, char *work, size_t size,
                                          pg_error *error) {
  pg_arena counter = {0};
  size_t needed = count_low_rank_work(model, data, &counter, error);
  if (needed == 0)
    return NULL;
  if (!work || size < needed) {
    pg_refuse(error, "work", "must have the size that work_size gives", PG_NO_INDEX);
    return NULL;
  }
  char *start = work + (LINE_BYTES - (uintptr_t)work % LINE_BYTES);
  pg_low_rank_solver *solver = memset(start, 0, sizeof *solver);
  start += whole_lines(sizeof *solver);
  solver->room = memset(start, 0, sizeof *solver->room);
  start += whole_lines(sizeof *solver->room);
  solver->params = memmove(start, data->params, model->dense.params_size);
  pg_real *reals = (void *)(start + whole_lines(model->dense.params_size));
  pg_arena arena = {reals, (void *)(reals + counter.real_count), 0, 0};
  take_low_rank_arrays(solver, model, data, &arena, error);
  return read_first_data(solver, error) ? solver : NULL;
}

pg_low_rank_solver *pg_low_rank_init(const pg_low_rank_model *model, const pg_low_rank_data *data,
                                     void *work, size_t size, pg_error *error) {
  pg_traps traps;
  pg_mask_traps(&traps);
  pg_refuse(error, NULL, NULL, PG_NO_INDEX);
  pg_low_rank_solver *solver = build_low_rank(model, data, work, size, error);
  pg_restore_traps(&traps);
  return solver;
}

void pg_low_rank_set_b(pg_low_rank_solver *solver, const pg_real *b) {
  solver->setup.data.b = b;
}

void pg_low_rank_set_number(pg_low_rank_solver *solver, pg_form form, pg_real number) {
  solver->setup.data.form = form;
  solver->setup.data.number = number;
}

void pg_low_rank_set_params(pg_low_rank_solver *solver, const void *params) {
  memmove(solver->params, params, solver->setup.model.params_size);
}

/* ---- Calls ---- */

/* Gives the terms their roles, and makes the latest point X = 0. */
static void pose_low_rank(pg_low_rank_solver *solver) {
  pg_setup *setup = &solver->setup;
  pg_scheduler *s = &solver->scheduler;
  pg_pose(setup, (pg_question)setup->data.form, setup->data.number, s->work);
  pg_begin_judging(
      s, (pg_units){pg_factor_of(setup, PG_OBJECTIVE), pg_factor_of(setup, PG_MISFIT), 0});
  pg_fill(s->whole->n, 0, s->latest.x);
  pg_fill(s->whole->m, 0, s->latest.v);
}

static pg_result solve_on_factors(pg_low_rank_solver *solver, const pg_settings *settings) {
  pg_scheduler *s = &solver->scheduler;
  pg_factored_certificate *c = &solver->rounds.certificate;
  pg_real ray[2];
  pg_begin_counting(s, settings);
  pose_low_rank(solver);
  pg_open_factored(c, &s->latest);
  if (!pg_has_ended(s)) {
    pg_form form = solver->setup.data.form;
    pg_run_rounds(&solver->rounds,
                  solver->warm && settings->warm_start && form == solver->last_form);
    pg_prove_best(c);
    solver->last_form = form;
    solver->warm = pg_status_of(s) == PG_OPTIMAL && c->best.cols > 0;
  }
  return pg_make_result(&solver->setup, s, &solver->answers, ray);
}

/* The descent's arrays, but for W, hold nothing between calls. */
static pg_factors publish_factors(const pg_low_rank_solver *solver, pg_tile w) {
  const pg_lifting *l = &solver->lifting;
  const pg_quasi_newton *q = &solver->rounds.descent;
  pg_tile left = pg_tile_at(w.parts, l->given.rows, w.cols, q->direction), right = left;
  pg_copy_tile(pg_left_of(l, w), left);
  if (!l->is_semidefinite) {
    right = pg_tile_at(w.parts, l->given.cols, w.cols, q->turned);
    pg_copy_tile(pg_right_of(l, w), right);
  }
  for (size_t k = 0; k < w.cols; k++)
    q->curvatures[k] =
        l->share * pg_dot(pg_tile_height(w), pg_tile_column(w, k), pg_tile_column(w, k));
  return (pg_factors){w.cols, left.at, right.at, q->curvatures, 0, false};
}

static pg_result answer_on_factors(pg_low_rank_solver *solver, const pg_settings *settings,
                                   pg_factors *factors) {
  const pg_rounds *r = &solver->rounds;
  pg_result result = solve_on_factors(solver, settings);
  *factors = publish_factors(solver, r->certificate.best);
  factors->chance_of_error = r->certificate.chance;
  factors->at_rank_limit = !solver->scheduler.certificate.closed && r->is_cramped;
  return result;
}

/* An interior point leaves singular values of about tol where they belong at 0. The rounds get this
 * many steps to find a certified answer without them. */
enum { STEPS_TO_FIND_RANK = 10000 };

static pg_result answer_whole(pg_low_rank_solver *solver, const pg_settings *settings,
                              pg_factors *factors) {
  pg_result result = pg_solve_whole(&solver->whole, &solver->setup.data, settings);
  pg_tile w = solver->whole.factor;
  if (result.status == PG_OPTIMAL && pg_has_faint_column(w, pg_sqrt(settings->tol))) {
    pg_settings brief = *settings;
    brief.max_iterations = settings->max_iterations - result.iterations;
    brief.max_iterations =
        brief.max_iterations < STEPS_TO_FIND_RANK ? brief.max_iterations : STEPS_TO_FIND_RANK;
    pg_result sharp = answer_on_factors(solver, &brief, factors);
    sharp.iterations = result.iterations += sharp.iterations;
    result.seconds = sharp.seconds;
    if (sharp.status == PG_OPTIMAL)
      return sharp;
  }
  *factors = publish_factors(solver, w);
  return result;
}

static pg_result answer_low_rank(pg_low_rank_solver *solver, const pg_settings *settings,
                                 pg_factors *factors) {
  pg_result refusal = pg_blank_result(PG_INVALID_DATA);
  solver->setup.watch.start = pg_clock();
  solver->setup.watch.time_limit = settings->time_limit;
  if (settings->method != PG_AUTO) {
    pg_refuse(&refusal.error, "method", "must be auto for a matrix that is held as factors",
              PG_NO_INDEX);
    return refusal;
  }
  if (!pg_check_settings(settings, 0, &refusal.error) || !refresh_low_rank(solver, &refusal.error))
    return refusal;
  pg_result result =
      (solver->whole.side > 0 ? answer_whole : answer_on_factors)(solver, settings, factors);
  if (check_products(solver, &refusal.error))
    return result;
  *factors = (pg_factors){0};
  return refusal;
}

pg_result pg_low_rank_solve(pg_low_rank_solver *solver, const pg_settings *settings,
                            pg_factors *factors) {
  pg_traps traps;
  *factors = (pg_factors){0};
  if (!solver) {
    pg_result refusal = pg_blank_result(PG_INVALID_DATA);
    pg_refuse(&refusal.error, "the solver", "must not be NULL", PG_NO_INDEX);
    return refusal;
  }
  pg_mask_traps(&traps);
  pg_result result = answer_low_rank(solver, settings, factors);
  pg_restore_traps(&traps);
  return result;
}

pg_sigma_range pg_low_rank_range(pg_low_rank_solver *solver) {
  pg_sigma_range range = {
      PG_INVALID_DATA, {NULL, NULL, PG_NO_INDEX, PG_NO_INDEX}, PG_NAN, PG_NAN, PG_NAN};
  if (!solver) {
    pg_refuse(&range.error, "the solver", "must not be NULL", PG_NO_INDEX);
    return range;
  }
  pg_data asked = solver->setup.data;
  pg_traps traps;
  pg_mask_traps(&traps);
  pg_low_rank_set_number(solver, PG_BY_PENALTY_WEIGHT, 1);
  if (refresh_low_rank(solver, &range.error)) {
    pose_low_rank(solver);
    range = pg_range_of_misfit(&solver->scheduler.certificate, &solver->scheduler.latest);
  }
  solver->setup.data = asked;
  pg_restore_traps(&traps);
  return range;
}
