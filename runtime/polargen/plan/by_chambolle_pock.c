#include "polargen/plan/by_chambolle_pock.h"

#include "polargen/methods/chambolle_pock.h"
#include "polargen/plan/by_interior.h"
#include "polargen/plan/columns.h"

/* A step on the dual has more nested searches than on the primal, unless f is a gauge of x. */
void pg_run_chambolle_pock(pg_stages *st, long patience) {
  const pg_term *f = &st->scheduler.part->terms[PG_OBJECTIVE];
  bool on_primal = !(st->parts & PG_ON_DUAL) ||
                   (st->parts & PG_ON_PRIMAL && (!f->on_x || f->h->kernels.conjugate));
  if (!pg_has_ended(&st->scheduler))
    pg_chambolle_pock(&st->scheduler, on_primal, patience, st->scratch);
}

#if PG_HAS_SYSTEM
/* A second-order step, in first-order ones: its products, and its factor or else the conjugate
 * gradients that stand in for one. */
enum { STEPS_BESIDE_FACTOR = 3, STEPS_WITHOUT_FACTOR = 400 };

/* A factor that costs fewer first-order steps than this is no reason to take any. */
enum { STEPS_IN_CHEAP_FACTOR = 10 };

#if PG_HAS_SPARSE_FACTOR
/* These give the interior method the scales for its start, and save it two or three steps. */
enum { STEPS_FOR_SCALE = 16 };
#endif

static pg_real steps_in_factor(const pg_stages *st, size_t active) {
  return pg_factor_cost(&st->system, active) / pg_step_cost(&st->set.part);
}

bool pg_begin_by_chambolle_pock(pg_stages *st, int finish) {
  const pg_problem *p = &st->set.part;
  if (pg_has_ended(&st->scheduler) || !(st->parts & (PG_ON_DUAL | PG_ON_PRIMAL)))
    return false;
  if (PG_HAS_INTERIOR && PG_HAS_SPARSE_FACTOR && pg_interior_goes_first(st)) {
    pg_run_chambolle_pock(st, STEPS_FOR_SCALE);
    return false;
  }
  if (PG_HAS_FOLDS && pg_interior_will_fold(st))
    return false;
  /* A smooth misfit's prox is a search in every entry, which the interior method does without. */
  if (PG_HAS_INTERIOR && p->terms[PG_MISFIT].h->kernels.derivatives &&
      steps_in_factor(st, p->n) < STEPS_IN_CHEAP_FACTOR && pg_interior_can_run(st))
    return false;
  bool drops_columns = finish == PG_BEFORE_NEWTON && st->set.whole->terms[PG_OBJECTIVE].h->sparse;
  do {
    pg_real factor = steps_in_factor(st, drops_columns ? pg_most_of(p->n) : p->n);
    pg_run_chambolle_pock(
        st, (long)((pg_real)finish * (STEPS_BESIDE_FACTOR + pg_min(factor, STEPS_WITHOUT_FACTOR))));
  } while (pg_has_grown(st));
  return true;
}
#endif
