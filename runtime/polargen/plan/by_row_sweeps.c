#include "polargen/plan/by_row_sweeps.h"

#include "polargen/methods/dense_system.h"
#include "polargen/methods/row_sweeps.h"
#include "polargen/plan/hand_over.h"

/* Sweeps take at least about this many products, so a quicker finish needs no trial of them. */
enum { PRODUCTS_IN_SWEEPS = 300 };

bool pg_run_row_sweeps(pg_stages *st, bool warm) {
  const pg_problem *whole = st->set.whole;
  const pg_matrix *rows = whole->K.a;
  pg_choose_whole(&st->set);
  pg_real patience = pg_time_to_finish(st, pg_dense_factor_cost(&st->system, whole->n));
  if (!pg_suits_row_sweeps(whole) || patience < PRODUCTS_IN_SWEEPS * pg_product_cost(&whole->K))
    return warm;
  if (rows->layout != PG_ROW_MAJOR && rows->layout != PG_CSR)
    rows = pg_turned_matrix(&st->set);
  if (!rows)
    return warm;
  pg_row_sweeps(&st->scheduler, rows, patience, st->scratch);
  return pg_hand_over(st);
}
