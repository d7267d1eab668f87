#include "polargen/plan/columns.h"

#include "polargen/schedule/restart.h"

/* While the churn is low, columns that have lost their claim leave the set. After that the sets are
 * nested, so that they cannot cycle, and in the end the set is every column. */
enum {
  CHURN_OF_SETBACK = 8, /* after one, the sets must be nested */
  CHURN_TO_NEST = 8,
  CHURN_TO_TAKE_ALL = 60
};

/* Under these sizes a step costs less than choosing its columns would. */
enum { FEW_COLUMNS = 24, FEW_ENTRIES = 2000 };

/* A sparse model seldom has more than one entry for each five rows. The spare columns let a small
 * support grow by more than a few at a time. */
enum { ROWS_PER_COLUMN = 5, FIRST_SPARE_COLUMNS = 32, SPARE_COLUMNS = 16 };

/* A column may join if s, this many times as long, would attain the polar there. A cold s is only a
 * rough guide. Later the reach is half as much again as the part's own columns would need. */
enum { NEAR_REACH = 2, COLD_REACH = 10, FAR_REACH = 100 };
#define REACH_OVER_NEED PG_REAL(1.5)
#define LARGEST_SCALE PG_REAL(1e30) /* stands for an infinite one, without making NaN of 0 */

size_t pg_support_size(const pg_stages *st) {
  const pg_problem *whole = st->set.whole;
  size_t count = 0;
  for (size_t j = pg_lead(&whole->K); j < whole->n; j++)
    count += st->scheduler.latest.x[j] != 0;
  return count;
}

static size_t half_as_many_again(size_t count) {
  return count + count / 2;
}

void pg_choose_first_columns(pg_stages *st, bool warm) {
  const pg_problem *whole = st->set.whole;
  size_t count = warm ? half_as_many_again(pg_support_size(st)) + SPARE_COLUMNS
                      : whole->m / ROWS_PER_COLUMN + FIRST_SPARE_COLUMNS;
  if (pg_has_ended(&st->scheduler))
    return;
  if (whole->n <= FEW_COLUMNS || pg_size_product(whole->m, whole->n) <= FEW_ENTRIES)
    count = SIZE_MAX;
  pg_choose_columns(&st->set, &st->scheduler.latest, count, false, warm ? NEAR_REACH : COLD_REACH,
                    st->scratch);
}

/* Twice the support, as celer does. The whole's bound is `shortfall` times the part's. */
static void grow_working_set(pg_stages *st, pg_real shortfall) {
  const pg_scheduler *s = &st->scheduler;
  bool keep = ++st->churn > CHURN_TO_NEST;
  size_t count = pg_more(2 * pg_support_size(st), keep ? half_as_many_again(st->set.count) : 0);
  pg_real reach = pg_clamp(REACH_OVER_NEED / pg_max(shortfall, 0), NEAR_REACH, FAR_REACH);
  if (st->set.everything || st->churn > CHURN_TO_TAKE_ALL)
    pg_choose_all_columns(&st->set);
  else
    pg_choose_columns(&st->set, &s->latest, count + SPARE_COLUMNS, keep,
                      reach * pg_min(s->latest_dual.scale, LARGEST_SCALE), st->scratch);
}

bool pg_has_grown(pg_stages *st) {
  if (pg_has_ended(&st->scheduler) || !st->scheduler.ending.outgrown)
    return false;
  grow_working_set(st, st->scheduler.shortfall);
  return true;
}

void pg_stop_shedding(pg_stages *st) {
  st->churn += CHURN_OF_SETBACK;
}

void pg_grow_boldly(pg_stages *st) {
  pg_stop_shedding(st);
  grow_working_set(st, 0);
}

void pg_return_to_best(pg_stages *st) {
  if (pg_has_ended(&st->scheduler) || !pg_start_at_best(&st->scheduler))
    return;
  pg_stop_shedding(st);
  grow_working_set(st, 1);
}
