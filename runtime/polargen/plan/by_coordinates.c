#include "polargen/plan/by_coordinates.h"

#include "polargen/convex/slopes.h"
#include "polargen/methods/dense_system.h"
#include "polargen/methods/group_sweeps.h"
#include "polargen/plan/columns.h"
#include "polargen/plan/hand_over.h"

/* A column may join if s, this many times as long, would attain the polar there. Once the weight is
 * found, that is 1 plus the error, kept between the first two. A path's next point, and a stride of
 * the weight, need the others. */
#define LEAST_REACH PG_REAL(1.05)
#define NEAR_SWEPT_REACH PG_REAL(1.25)
#define WARM_REACH PG_REAL(1.6)
enum { FAR_SWEPT_REACH = 5 };

/* With less error than this, the columns that matter are near the polar already. */
#define TRUSTED_ERROR PG_REAL(0.12)
/* A stint that leaves more than this share of the error is idle. */
#define STINT_PROGRESS PG_REAL(0.7)

enum {
  LEAST_SPARE_COLUMNS = 32,
  COLUMNS_PER_SPARE = 60, /* sweeps of so few cost no more than a look at all columns */
  VERDICTS_IN_STINT = 20, /* a stint takes at most the time of so many */
  IDLE_STINTS = 6,
  STEPS_IN_SLOW_TRIAL = 30,
  PRODUCTS_IN_CHEAP_FACTOR = 70, /* which is about what such a trial takes */
  ENTRIES_OF_SMALL_LASSO = 10000,
  ROWS_PER_CURVED_ROW = 10,    /* at the start, past which sweeps mostly fail */
  DESCENDING_STINTS = 14,      /* which take the weight down a million times */
  STEPS_BEFORE_ORDERING = 100, /* which is what it takes to know the cost of a sparse factor */
  ROWS_PER_GRAM_COLUMN = 3,    /* with fewer, a sweep of the Gram matrix saves too little */
  CHEAP_GRAM = 100,            /* columns, whose Gram matrix costs about five sweeps */
  LARGEST_COLD_GRAM = 800      /* a larger one costs more than the sweeps of one solve */
};

/* The params may have taken a curvature away. */
static bool suits_coordinates(const pg_problem *p) {
  const pg_function *g = p->terms[PG_MISFIT].h, *f = p->terms[PG_OBJECTIVE].h;
  return (f->labels || f->summand || pg_has_tame_pieces(f, true)) && pg_has_no_kinks(g);
}

/* Any other quadratic shows itself after a step. */
static bool is_a_square(const pg_function *g) {
  return g->radial ||
         (g->piece_count == 1 && g->piece(g, 0).lo == -PG_INF && g->piece(g, 0).hi == PG_INF);
}

static bool reads_columns(const pg_problem *p) {
  return p->K.packed || p->K.a->layout == PG_CSC || p->K.a->layout == PG_COL_MAJOR;
}

static bool gram_pays(const pg_stages *st, bool warm) {
  const pg_problem *p = &st->set.part;
  const pg_gram *gram = &st->descent.gram;
  bool is_dense = p->K.packed || pg_is_dense(p->K.a);
  return is_dense && p->n <= gram->room && ROWS_PER_GRAM_COLUMN * p->n <= p->m &&
         (warm || p->n <= pg_more(LARGEST_COLD_GRAM, 2 * gram->held));
}

/* On the way down few sweeps are taken, so a large Gram matrix must be one that will be kept. */
static bool wants_gram(const pg_stages *st, bool warm, bool may_descend) {
  const pg_problem *whole = st->set.whole;
  size_t n = st->set.part.n;
  bool will_last = st->descent.is_quadratic && whole->n <= st->descent.gram.room;
  return gram_pays(st, warm) && (!may_descend || will_last || n == whole->n || n <= CHEAP_GRAM ||
                                 !reads_columns(&st->set.part));
}

/* The columns are on trial until a verdict has found the error small. A warm start's are not. */
static pg_stint plan_stint(const pg_stages *st, bool warm, pg_stint_end last) {
  const pg_problem *whole = st->set.whole;
  bool is_partial = st->set.part.n < whole->n;
  bool is_trusted =
      st->descent.effort == 0 ? warm : st->scheduler.certificate.error < TRUSTED_ERROR;
  return (pg_stint){wants_gram(st, warm, !is_trusted && last == PG_DESCENDING), is_partial,
                    is_partial && !is_trusted, VERDICTS_IN_STINT * pg_step_cost(whole)};
}

/* A Gram matrix wants nested sets, each much larger than the last, and then all columns. */
static void choose_swept_columns(pg_stages *st, bool keep, pg_real reach) {
  const pg_point *latest = &st->scheduler.latest;
  const pg_term *f = &st->set.whole->terms[PG_OBJECTIVE];
  size_t support = pg_support_size(st);
  size_t spare = pg_more(LEAST_SPARE_COLUMNS, st->set.whole->n / COLUMNS_PER_SPARE);
  size_t count = 2 * (keep ? st->set.count : support) + spare;
  if (keep && count > pg_most_of(f->size) && f->size <= st->descent.gram.room) {
    count = f->size;
    reach = 1 / PG_EPSILON;
  }
  if (f->role == PG_COST && st->descent.weight > 0)
    reach *= f->weight / latest->xi[PG_OBJECTIVE];
  pg_choose_columns(&st->set, latest, count, keep, reach, st->scratch);
}

/* Goes on with the last solve's columns if their Gram matrix is at hand. */
static void choose_first_swept_columns(pg_stages *st, bool warm) {
  const pg_descent *d = &st->descent;
  if (d->gram.held == st->set.whole->n && st->set.everything && (warm || d->is_quadratic))
    pg_choose_all_columns(&st->set);
  else if (warm && d->gram.held > 0 && !st->set.everything)
    pg_choose_columns(&st->set, &st->scheduler.latest, 0, true, 0, st->scratch);
  else
    choose_swept_columns(st, false, warm ? WARM_REACH : FAR_SWEPT_REACH);
}

/* The effort after which the interior method would have been quicker. */
static pg_real patience_of(const pg_stages *st) {
  const pg_problem *p = &st->set.part;
  bool is_slow = st->descent.effort > STEPS_BEFORE_ORDERING * pg_step_cost(st->set.whole);
  pg_real factor = (is_slow ? pg_factor_cost : pg_dense_factor_cost)(&st->system, p->n);
  return pg_time_to_finish(st, factor);
}

/* Such as Huber's function with nearly every row in its straight tails. A tall fit often recovers
 * from one setback, as rows come in from there. */
static bool is_nearly_kinked(const pg_stages *st) {
  return st->set.whole->terms[PG_MISFIT].h->piece_count > 0 &&
         st->descent.setbacks > (st->set.whole->m > st->set.whole->n ? 1 : 0);
}

/* A trial gains only a digit. If that is slow, and a factor is cheap, Newton will be the quicker.
 */
static bool is_ill_conditioned(const pg_stages *st, long steps) {
  const pg_problem *p = &st->set.part;
  return steps >= STEPS_IN_SLOW_TRIAL && st->parts & PG_NEWTON && p->n > p->m &&
         pg_dense_factor_cost(&st->system, p->n) <
             PRODUCTS_IN_CHEAP_FACTOR * pg_product_cost(&p->K);
}

/* Full Newton steps finish a small wide lasso in the time that sweeps take to come down its path.
 * And a wide fit's support needs as many curved rows, which a function in pieces may lack. */
static bool is_better_without(const pg_stages *st, bool warm) {
  const pg_problem *p = st->set.whole;
  const pg_function *g = p->terms[PG_MISFIT].h;
  if (p->m > p->n || (g->piece_count == 0 && !g->radial) || !(st->parts & PG_NEWTON))
    return false;
  if (pg_size_product(p->m, p->n) <= ENTRIES_OF_SMALL_LASSO)
    return true;
  pg_real *r = st->scheduler.work, *curvatures = r + 2 * p->m;
  size_t curved = 0;
  pg_add(p->m, p->c, -1, st->scheduler.latest.v, r);
  pg_differentiate_misfit(g, r, r + p->m, curvatures);
  for (size_t i = 0; i < p->m; i++)
    curved += curvatures[i] > 0;
  return !warm && ROWS_PER_CURVED_ROW * curved < p->m;
}

static pg_real next_reach(const pg_scheduler *s, bool goes_far) {
  return goes_far ? FAR_SWEPT_REACH
                  : pg_clamp(1 + s->certificate.error, LEAST_REACH, NEAR_SWEPT_REACH);
}

/* Returns whether it has left early, at a point that first-order steps should go on from. */
static bool descend_by_stints(pg_stages *st, bool warm) {
  pg_scheduler *s = &st->scheduler;
  pg_real best = PG_INF;
  pg_stint_end end = PG_DESCENDING;
  choose_first_swept_columns(st, warm);
  for (int idle = 0, descents = 0; idle < IDLE_STINTS && descents < DESCENDING_STINTS;) {
    const pg_stint stint = plan_stint(st, warm, end);
    if (!stint.by_gram && !reads_columns(&st->set.part))
      return false;
    st->descent.gram.held = stint.by_gram ? st->descent.gram.held : 0;
    long before = s->iterations;
    end = pg_coordinates(s, &st->descent, stint, st->scratch);
    if (pg_has_ended(s) || end == PG_STUCK || is_nearly_kinked(st) ||
        st->descent.effort > patience_of(st))
      return false;
    if (stint.is_trial && is_ill_conditioned(st, s->iterations - before))
      return true;
    descents += end == PG_DESCENDING;
    idle = end == PG_DESCENDING || s->certificate.error < STINT_PROGRESS * best ? 0 : idle + 1;
    best = idle == 0 ? s->certificate.error : best;
    if (stint.is_partial && (end == PG_DESCENDING || s->ending.outgrown || !stint.by_gram))
      choose_swept_columns(st, stint.by_gram,
                           next_reach(s, end == PG_DESCENDING || (stint.by_gram && warm)));
  }
  return false;
}

bool pg_run_coordinates(pg_stages *st, bool warm) {
  pg_scheduler *s = &st->scheduler;
  pg_descent *d = &st->descent;
  const pg_term *f = &s->whole->terms[PG_OBJECTIVE];
  if (!suits_coordinates(s->whole) || !pg_is_weighed(f) ||
      !pg_is_weighed(&s->whole->terms[PG_MISFIT]) || is_better_without(st, warm))
    return warm;
  d->weight = s->latest.xi[PG_OBJECTIVE] / s->latest.xi[PG_MISFIT];
  if (!(warm && d->weight > 0 && d->weight < PG_INF))
    d->weight = d->rate = d->damping = 0;
  d->is_quadratic = (warm && d->is_quadratic) || is_a_square(s->whole->terms[PG_MISFIT].h);
  d->effort = 0;
  d->setbacks = 0;
  if (PG_HAS_GROUP_SWEEPS && f->h->labels)
    d->coupling = pg_group_coupling();
  if (PG_HAS_SPARSE && s->whole->K.a->layout == PG_CSR)
    pg_turned_matrix(&st->set);
  st->set.for_sweeps = true;
  bool has_left_early = descend_by_stints(st, warm);
  st->set.for_sweeps = false;
  if (has_left_early)
    return false;
  return warm && d->effort == 0 ? true : pg_hand_over(st);
}

void pg_fit_by_coordinates(pg_stages *st) {
  const pg_problem *p = &st->set.part;
  pg_descent *d = &st->descent;
  d->damping = d->effort = 0;
  const pg_stint stint = {gram_pays(st, true), false, false, patience_of(st)};
  if (!suits_coordinates(st->set.whole) || ROWS_PER_GRAM_COLUMN * p->n > p->m ||
      !(stint.by_gram || reads_columns(p)))
    return;
  d->is_quadratic = is_a_square(p->terms[PG_MISFIT].h);
  d->coupling = (pg_coupling){NULL, NULL, NULL, NULL};
  pg_coordinates(&st->scheduler, d, stint, st->scratch);
}
