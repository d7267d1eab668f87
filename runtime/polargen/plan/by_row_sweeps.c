#include "polargen/plan/by_row_sweeps.h"

#include "polargen/methods/dense_system.h"
#include "polargen/methods/row_sweeps.h"
#include "polargen/plan/hand_over.h"

/* A finish that takes fewer first-order steps than this is worth more than a trial of sweeps, since
 * it does not depend on the conditioning and gives x to more digits. */
enum { STEPS_IN_QUICK_FINISH = 500 };

bool pg_run_row_sweeps(pg_stages *st, bool warm) {
  const pg_problem *whole = st->set.whole;
  const pg_matrix *rows = whole->K.a;
  pg_choose_whole(&st->set);
  pg_real patience = pg_time_to_finish(st, pg_dense_factor_cost(&st->system, whole->n));
  if (!pg_suits_row_sweeps(whole) || patience < STEPS_IN_QUICK_FINISH * pg_step_cost(whole))
    return warm;
  if (rows->layout != PG_ROW_MAJOR && rows->layout != PG_CSR)
    rows = pg_turned_matrix(&st->set);
  if (!rows)
    return warm;
  pg_row_sweeps(&st->scheduler, rows, patience, st->scratch);
  return pg_hand_over(st);
}
