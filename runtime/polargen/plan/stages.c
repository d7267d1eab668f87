#include "polargen/plan/stages.h"

#include "polargen/methods/chambolle_pock.h"
#include "polargen/methods/fold.h"
#include "polargen/methods/gradient_steps.h"
#include "polargen/methods/newton.h"
#include "polargen/methods/row_sweeps.h"
#include "polargen/plan/by_chambolle_pock.h"
#include "polargen/plan/by_interior.h"
#include "polargen/plan/fit.h"

void pg_take_stages(pg_stages *st, const pg_model *model, pg_problem *whole, size_t limit,
                    pg_arena *arena) {
  unsigned parts = model->parts | model->lent_to_range;
  pg_problem *part = whole;
  size_t needs = 0, ints = 0;
  (void)limit;
  if (PG_HAS_WORKING_SET && (parts & PG_WORKING_SET)) {
    st->set.whole = whole;
    part = &st->set.part;
    pg_take_working_set(&st->set, limit, arena);
  }
  if (PG_HAS_SYSTEM && (parts & (PG_NEWTON | PG_INTERIOR))) {
    st->system.p = part;
    pg_take_system(&st->system, whole, limit, arena);
  }
  pg_take_scheduler(&st->scheduler, whole, part, parts & PG_REPAIRS, arena);
  if (PG_HAS_WORKING_SET && (parts & PG_WORKING_SET)) /* scores, and what finds them */
    needs = pg_size_product(PG_VECTORS_TO_CHOOSE, whole->n);
  if (PG_HAS_CP && (parts & (PG_ON_DUAL | PG_ON_PRIMAL)))
    needs = pg_more(needs, pg_chambolle_pock_needs(whole));
  if (PG_HAS_NEWTON && (parts & PG_NEWTON))
    needs = pg_more(needs, pg_newton_needs(whole));
  if (PG_HAS_INTERIOR && (parts & PG_INTERIOR))
    needs = pg_more(needs, pg_interior_room(whole, limit, parts & PG_FOLDS));
  if (PG_HAS_SWEEPS && (parts & PG_SWEEPS)) {
    pg_take_known_products(&st->scheduler.certificate, &st->descent.gram, arena);
    needs = pg_more(needs, pg_take_descent(&st->descent, whole, limit, arena));
  }
  if (PG_HAS_FOLDS && (parts & PG_FOLDS))
    ints = pg_rows_of_fold(whole);
  if (PG_HAS_ROW_SWEEPS && (parts & PG_ROW_SWEEPS)) {
    ints = pg_more(ints, whole->m);
    needs = pg_more(needs, pg_row_sweeps_needs(whole));
  }
  if (PG_HAS_GRADIENT_STEPS && (parts & PG_GRADIENT_STEPS))
    needs = pg_more(needs, pg_gradient_steps_needs(whole));
  if (PG_HAS_TURNS && (parts & (PG_SWEEPS | PG_ROW_SWEEPS)))
    st->set.turned = pg_take_turned(arena, pg_more(whole->m, whole->n), st->set.pack_size);
  st->model = model;
  st->scratch_size = needs;
  st->scratch.reals = pg_take(arena, needs);
  st->scratch.ints = pg_take_ints(arena, ints);
}

void pg_reset_stages(pg_stages *st, bool keep_columns) {
  (void)st, (void)keep_columns;
  if (PG_HAS_WORKING_SET && st->set.whole) {
    st->set.part = *st->set.whole;
    st->churn = 0;
    st->set.count = keep_columns ? st->set.count : 0;
    st->set.packed = keep_columns ? st->set.packed : 0;
  }
  if (PG_HAS_TURNS && !keep_columns)
    st->set.turned.a.rows = 0;
}

#if PG_HAS_FITS
/* An f with rows proves nothing at a cold start. Unless the empty model is nearly enough, it does
 * after about this many steps, which cost less than finding that model. */
enum { STEPS_TO_FIRST_BOUND = 200 };

static void rule_out_empty_model(pg_stages *st) {
  if (PG_HAS_CP && (st->parts & (PG_ON_DUAL | PG_ON_PRIMAL)) &&
      !st->set.whole->terms[PG_OBJECTIVE].on_x && pg_minimizes_f(st->set.whole)) {
    pg_choose_all_columns(&st->set);
    if (PG_HAS_INTERIOR && PG_HAS_SPARSE_FACTOR && pg_interior_goes_first(st))
      return;
    pg_run_chambolle_pock(st, STEPS_TO_FIRST_BOUND);
  }
  pg_try_empty_model(st);
}
#endif

void pg_run_method(pg_stages *st, bool warm) {
  pg_scheduler *s = &st->scheduler;
  if (PG_HAS_FITS && !warm && (st->parts & PG_FITS))
    rule_out_empty_model(st);
  if (pg_has_ended(s))
    return;
  if (PG_HAS_WORKING_SET && st->set.whole && s->settings.method != PG_AUTO)
    pg_choose_all_columns(&st->set);
  if (PG_HAS_CP && s->settings.method != PG_AUTO)
    pg_run_chambolle_pock(st, 0);
  else
    st->model->plan(st, warm);
  pg_stop(s, PG_NUMERICAL_ERROR);
}
