#include "polargen/problem/pose.h"

#include "polargen/convex/shift.h"
#include "polargen/problem/draw_in.h"
#include "polargen/problem/place.h"

/* A distance is relative to the centred b, but to no less than this share of b itself, which has
 * been rounded already. */
#define LEAST_SHARE_OF_B PG_BY_PRECISION(1e-6, 1e-1)

#if PG_HAS_INTERCEPT
/* With the intercept taken out, c has the size of what is left to fit. Least squares gives a guess,
 * which stands only if g has no slopes to search with: one huge entry of b ruins it. */
static pg_real choose_shift(pg_setup *setup, size_t j, pg_real *work) {
  pg_problem *whole = &setup->whole;
  pg_term *misfit = &whole->terms[PG_MISFIT];
  const pg_function *g = misfit->h;
  size_t m = misfit->size, attained = m - pg_measure_from_minimizer(setup, misfit, work);
  pg_real *column = pg_has_plain_misfit(setup) ? whole->K.spare_column : work + m, best = PG_NAN;
  pg_copy_column(&whole->K, j, 0, m, column);
  pg_real squares = pg_dot(m, column, column) / (pg_real)m * (pg_real)attained;
  pg_real guess = squares > PG_EPSILON * setup->squares[j] ? pg_dot(m, column, work) / squares : 0;
  if (g->radial)
    best = guess;
  else if (pg_has_plain_misfit(setup))
    best = pg_best_shift(g, setup->c, column, pg_abs(guess), work);
  whole->centred = (j == 0 || whole->centred) && pg_is_finite(best) && !g->nonnegative;
  return pg_is_finite(best) ? best : guess;
}

/* The intercept's columns are orthogonal, and lie in rows of their own if g is a sum over entries.
 */
static void choose_shifts(pg_setup *setup, pg_real *work) {
  if (PG_HAS_WIDTH && setup->shifts) {
    for (size_t j = 0; j < setup->data.A.width; j++)
      setup->shifts[j] = choose_shift(setup, j, work);
    setup->shift = pg_largest(setup->data.A.width, setup->shifts);
    return;
  }
  setup->shift = choose_shift(setup, 0, work);
}
#endif

bool pg_centre(pg_setup *setup, pg_real *work, pg_error *error) {
  setup->shift = 0;
  setup->stretch = 1;
  setup->whole.vague = false;
  (void)work;
  if (PG_HAS_INTERCEPT && setup->model.intercept) {
    pg_place_c(setup, false);
    choose_shifts(setup, work);
  }
  pg_place_c(setup, true);
  return pg_dot(setup->whole.m, setup->c, setup->c) < PG_INF ||
         pg_refuse(error, "b", "has entries too large to square", PG_NO_INDEX);
}

/* The size of what the misfit's c is made from: b, or what stands for it, and the offset. */
static pg_real measure_b(pg_setup *setup, pg_real *work) {
  pg_term *misfit = &setup->whole.terms[PG_MISFIT];
  const pg_real *offset = setup->statement.offset.array;
  pg_real of_offset = offset ? pg_norm(setup->rows, offset) : 0;
  if (pg_has_plain_misfit(setup) && setup->statement.room.atoms->argument != PG_OF_FIT)
    return pg_norm(setup->rows, setup->data.b) + of_offset;
  pg_place_c(setup, false);
  pg_measure_from_minimizer(setup, misfit, work);
  return pg_norm(misfit->size, work) + of_offset;
}

/* Finds its infimum and the units of its distances. Returns how far c is from its minimisers. */
static pg_real measure_term(const pg_setup *setup, pg_term *t, bool *attains, pg_real *work) {
  *attains = true;
  if (t->on_x) {
    pg_fill(2 * t->size, 0, work);
    t->least = t->h->kernels.minimizer(
        t->h, &(pg_prox){1, NULL, work, work + t->size, work + 2 * t->size});
    return 0;
  }
  size_t unattained = pg_measure_from_minimizer(setup, t, work);
  *attains = unattained == 0;
  t->b_norm = t->b_length = pg_norm(t->size, setup->c + t->at);
  return pg_norm(t->size, work) + pg_sqrt((pg_real)unattained);
}

static void measure_terms(pg_setup *setup, pg_real b_norm, bool *attains, pg_real *work) {
  pg_problem *whole = &setup->whole;
  pg_term *misfit = &whole->terms[PG_MISFIT];
  pg_real lengths[PG_MOST_TERMS] = {0};
  for (size_t k = 0; k < setup->statement.term_count; k++)
    lengths[k] = measure_term(setup, &whole->terms[k], &attains[k], work);
  pg_real length = pg_norm(whole->count, lengths);
  if (b_norm == 0 || whole->far.count > 0)
    b_norm = length;
  misfit->b_norm = b_norm;
  misfit->b_length = pg_clamp(length, b_norm * LEAST_SHARE_OF_B, b_norm);
  pg_fill(whole->n, 0, work);
  if (PG_HAS_STACK && pg_enter_sets(whole, work, work + whole->n)) /* bounds keep x from 0 */
    length += pg_length_of(whole, work);
  pg_real fallback = b_norm > 0 ? b_norm : 1;
  whole->length = length > 0 ? length : fallback;
}

#if PG_HAS_CURVED_SETS
/* If f's domain and minimisers are all that matter, and are boxes, each column can keep its own
 * scale. */
static bool needs_tied_metric(const pg_function *f, pg_question question) {
  return question != PG_ASK_RANGE || !pg_is_box(f, PG_DOMAIN) || !pg_is_box(f, PG_MINIMIZERS);
}
#endif

static void give_roles(pg_setup *setup, pg_question question, pg_real number) {
  pg_term *terms = setup->whole.terms, *misfit = &terms[PG_MISFIT], *f = &terms[PG_OBJECTIVE];
  pg_make_cost(misfit, question == PG_ASK_PENALTY_WEIGHT || question == PG_ASK_BUDGET ? 1 : 0);
  pg_make_cost(f, 1);
  if (question == PG_ASK_SIGMA)
    pg_make_level(misfit, number);
  else if (question == PG_ASK_PENALTY_WEIGHT)
    pg_make_cost(f, number * f->h->factor / misfit->h->factor);
  else if (question == PG_ASK_BUDGET)
    pg_make_level(f, number / f->h->factor);
  if (PG_HAS_STACK)
    for (size_t k = PG_FURTHER; k < setup->statement.term_count; k++)
      pg_make_level(&terms[k], setup->statement.terms[k].sigma / terms[k].h->factor);
}

void pg_pose(pg_setup *setup, pg_question question, pg_real number, pg_real *work) {
  pg_problem *whole = &setup->whole;
  bool attains[PG_MOST_TERMS];
  pg_real blur = 0, b_norm = measure_b(setup, work);
  if (PG_HAS_CURVED_SETS && whole->terms[PG_OBJECTIVE].on_x &&
      whole->terms[PG_OBJECTIVE].h->kernels.tie)
    pg_choose_metric(setup, needs_tied_metric(whole->terms[PG_OBJECTIVE].h, question));
  pg_place_c(setup, true);
  whole->far = (pg_outliers){.reach = PG_INF, .bulk = PG_INF};
  if (question == PG_ASK_SIGMA)
    blur = PG_EPSILON * pg_abs(number) / pg_factor_of(setup, PG_MISFIT) / 2;
  pg_real sigma = (setup->base.head + number + setup->base.tail) / pg_factor_of(setup, PG_MISFIT);
  if (PG_HAS_OUTLIERS && !setup->leaves_outliers && pg_has_plain_misfit(setup) &&
      setup->statement.room.atoms->argument == PG_OF_RESIDUAL) {
    if (question == PG_ASK_SIGMA)
      sigma = pg_draw_in_for_sigma(setup, number, blur, work);
    else
      pg_draw_in_outliers(setup, work);
  }
  measure_terms(setup, b_norm, attains, work);
  give_roles(setup, question, question == PG_ASK_SIGMA ? sigma : number);
  whole->terms[PG_MISFIT].blur = blur;
  for (size_t k = 0; k < setup->statement.term_count; k++)
    if (whole->terms[k].role == PG_IN_MINIMIZERS && !attains[k])
      whole->terms[k].least = PG_NAN;
}
