#include "polargen/problem/pose.h"

#include "polargen/convex/shift.h"

/* A distance is relative to the centred b, but to no less than this share of b itself, which has
 * been rounded already. */
#define LEAST_SHARE_OF_B PG_BY_PRECISION(1e-6, 1e-1)
/* The outliers' first stretch after 1. Each later one is the square of the last, so few are tried.
 */
#define FIRST_STRETCH 100

/* ---- c, which is every argument at x = 0 ---- */

static void place_fit(const pg_setup *setup, pg_argument argument, pg_real shift, pg_real *c) {
  const pg_entries *offset = &setup->statement.offset;
  const pg_real *b = setup->data.b;
  for (size_t i = 0; i < setup->rows; i++) {
    if (argument == PG_OF_RESIDUAL)
      c[i] = b[i] - pg_entry_of(offset, i) - shift;
    else if (argument == PG_OF_FIT)
      c[i] = pg_entry_of(offset, i) + shift;
    else
      c[i] = 1 - b[i] * pg_entry_of(offset, i) - b[i] * shift;
  }
}

static void place_block(const pg_setup *setup, const pg_atom *atom, const pg_block *block,
                        pg_real shift) {
  const pg_stack *stack = &setup->stack;
  size_t before = atom->before_b;
  pg_real *start = stack->spare[0];
  if (block->of_fit) {
    place_fit(setup, atom->argument, shift, start);
  } else {
    size_t size = before > 0 ? block->maps[before - 1].matrix.rows : setup->data.A.cols;
    for (size_t i = 0; i < size; i++)
      start[i] = pg_entry_of(&atom->b, i);
  }
  pg_scale(block->rows, pg_abs(block->scale), pg_through_maps(stack, block, before, start),
           setup->c + block->at);
}

static void place_c(pg_setup *setup, pg_real shift) {
  const pg_statement_room *room = &setup->statement.room;
  for (size_t k = 0; k < setup->stack.count; k++)
    place_block(setup, &room->atoms[k], &room->blocks[k], shift);
  if (setup->whole.K.stack)
    return;
  place_fit(setup, room->atoms->argument, shift, setup->c);
  for (size_t i = 0; setup->signs && i < setup->rows; i++)
    setup->signs[i] = room->atoms->argument == PG_OF_MARGIN ? setup->data.b[i] : -1;
}

/* Finds the term's infimum, and leaves in `away` the way from its nearest minimiser to c, with
 * zeros where that minimiser is infinite. Returns how many such entries there are. */
static size_t measure_from_minimizer(const pg_setup *setup, pg_term *t, pg_real *away) {
  const pg_real *c = setup->c + t->at;
  size_t unattained = 0;
  pg_fill(t->size, 0, away);
  t->least = t->h->kernels.minimizer(t->h, &(pg_prox){1, NULL, c, away, away + t->size});
  for (size_t i = 0; i < t->size; i++) {
    unattained += !pg_is_finite(away[i]);
    away[i] = pg_is_finite(away[i]) ? c[i] - away[i] : 0;
  }
  return unattained;
}

/* Whether the misfit is one function of the residual, the fit or the margin itself. */
static bool has_plain_misfit(const pg_setup *setup) {
  return !setup->whole.terms[PG_MISFIT].h->operands && setup->statement.room.blocks->map_count == 0;
}

/* With the intercept taken out, c has the size of what is left to fit. Least squares gives a guess,
 * which stands only if g has no slopes to search with: one huge entry of b ruins it. */
static void choose_shift(pg_setup *setup, pg_real *work) {
  pg_problem *whole = &setup->whole;
  pg_term *misfit = &whole->terms[PG_MISFIT];
  const pg_function *g = misfit->h;
  size_t m = misfit->size, attained = m - measure_from_minimizer(setup, misfit, work);
  pg_real *column = has_plain_misfit(setup) ? whole->K.spare_column : work + m, best = PG_NAN;
  pg_copy_column(&whole->K, 0, 0, m, column);
  pg_real squares = pg_dot(m, column, column) / (pg_real)m * (pg_real)attained;
  pg_real guess = squares > 0 ? pg_dot(m, column, work) / squares : 0;
  if (g->radial)
    best = guess;
  else if (has_plain_misfit(setup))
    best = pg_best_shift(g, setup->c, column, pg_abs(guess), work);
  whole->centred = pg_is_finite(best) && !g->nonnegative;
  setup->shift = pg_is_finite(best) ? best : guess;
}

bool pg_centre(pg_setup *setup, pg_real *work, pg_error *error) {
  setup->shift = 0;
  setup->stretch = 1;
  setup->whole.vague = false;
  if (setup->model.intercept) {
    place_c(setup, 0);
    choose_shift(setup, work);
  }
  place_c(setup, setup->shift);
  return pg_dot(setup->whole.m, setup->c, setup->c) < PG_INF ||
         pg_refuse(error, "b", "has entries too large to square", PG_NO_INDEX);
}

/* The size of what the misfit's c is made from: b, or what stands for it, and the offset. */
static pg_real measure_b(pg_setup *setup, pg_real *work) {
  pg_term *misfit = &setup->whole.terms[PG_MISFIT];
  const pg_real *offset = setup->statement.offset.array;
  pg_real of_offset = offset ? pg_norm(setup->rows, offset) : 0;
  if (has_plain_misfit(setup) && setup->statement.room.atoms->argument != PG_OF_FIT)
    return pg_norm(setup->rows, setup->data.b) + of_offset;
  place_c(setup, 0);
  measure_from_minimizer(setup, misfit, work);
  return pg_norm(misfit->size, work) + of_offset;
}

/* ---- Outliers ---- */

/* Returns the misfit that they keep, roughly. What they lose is summed from b itself, with twice
 * the digits, since sigma may exceed it by very little. */
static pg_real draw_in_outliers(pg_setup *setup, pg_real *work) {
  const pg_function *g = setup->whole.terms[PG_MISFIT].h;
  const pg_real *offset = setup->statement.offset.array;
  pg_outliers *far = &setup->whole.far;
  pg_real kept = 0;
  *far = (pg_outliers){.reach = PG_INF, .bulk = PG_INF};
  if (has_plain_misfit(setup) && setup->statement.room.atoms->argument == PG_OF_RESIDUAL)
    *far = pg_find_outliers(g, setup->c, PG_MANY_ROUNDINGS * pg_abs(setup->shift), setup->stretch,
                            work);
  setup->stretch = pg_max(setup->stretch * setup->stretch, FIRST_STRETCH);
  setup->drawn_in = (pg_wide){0, 0};
  setup->moved = 0;
  for (size_t i = 0; far->count > 0 && i < g->size; i++) {
    pg_real slope = pg_outlier_slope(far, g, setup->c, i), rate = g->factor * slope;
    if (!pg_is_finite(slope))
      continue;
    setup->c[i] = pg_copysign(far->reach, setup->c[i]);
    setup->drawn_in = pg_wide_add_product(setup->drawn_in, rate, setup->data.b[i]);
    if (offset)
      setup->drawn_in = pg_wide_add_product(setup->drawn_in, -rate, offset[i]);
    kept += slope * setup->c[i];
    setup->moved += rate * (setup->shift + setup->c[i]);
  }
  return kept;
}

/* The caller's sigma, less what the outliers have lost. */
static pg_real reduced_sigma(const pg_setup *setup, pg_real number) {
  pg_wide sigma = {setup->base.head - setup->drawn_in.head, 0};
  sigma = pg_wide_sum(sigma, number);
  pg_real rest = (setup->base.tail - setup->drawn_in.tail) + sigma.tail + setup->moved;
  return (sigma.head + rest) / pg_factor_of(setup, PG_MISFIT);
}

/* Whether sigma lies where the rows that are no outliers decide the answer, and is too coarse to
 * say where. */
static bool is_vague(const pg_setup *setup, pg_real sigma, pg_real blur) {
  const pg_term *misfit = &setup->whole.terms[PG_MISFIT];
  pg_real bulk = setup->whole.far.bulk;
  blur += pg_value_rounding(misfit) * sigma;
  if (!(blur > PG_HIDDEN_SHARE * bulk))
    return false;
  pg_real empty = misfit->h->kernels.value(misfit->h, setup->c);
  return sigma <= empty + blur && sigma >= empty - bulk - blur;
}

/* Places c with the outliers drawn in no farther than sigma allows. Returns sigma. */
static pg_real place_for_sigma(pg_setup *setup, pg_real number, pg_real blur, pg_real *work) {
  pg_problem *whole = &setup->whole;
  for (;;) {
    pg_real kept = draw_in_outliers(setup, work), sigma = reduced_sigma(setup, number);
    whole->vague = whole->vague || is_vague(setup, sigma, blur);
    if (whole->far.count == 0 || 2 * sigma > kept)
      return sigma;
    place_c(setup, setup->shift);
  }
}

/* ---- Lengths and roles ---- */

/* Finds its infimum and the units of its distances. Returns how far c is from its minimisers. */
static pg_real measure_term(const pg_setup *setup, pg_term *t, bool *attains, pg_real *work) {
  *attains = true;
  if (t->on_x) {
    pg_fill(2 * t->size, 0, work);
    t->least = t->h->kernels.minimizer(
        t->h, &(pg_prox){1, NULL, work, work + t->size, work + 2 * t->size});
    return 0;
  }
  size_t unattained = measure_from_minimizer(setup, t, work);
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
  if (pg_enter_sets(whole, work, work + whole->n)) /* bounds keep x from 0 */
    length += pg_length_of(whole, work);
  pg_real fallback = b_norm > 0 ? b_norm : 1;
  whole->length = length > 0 ? length : fallback;
}

/* If f's domain and minimisers are all that matter, and are boxes, each column can keep its own
 * scale. */
static bool needs_tied_metric(const pg_function *f, pg_question question) {
  return question != PG_ASK_RANGE || !pg_is_box(f, PG_DOMAIN) || !pg_is_box(f, PG_MINIMIZERS);
}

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
  for (size_t k = PG_FURTHER; k < setup->statement.term_count; k++)
    pg_make_level(&terms[k], setup->statement.terms[k].sigma / terms[k].h->factor);
}

void pg_pose(pg_setup *setup, pg_question question, pg_real number, pg_real *work) {
  pg_problem *whole = &setup->whole;
  const pg_term *f = &whole->terms[PG_OBJECTIVE];
  bool attains[PG_MOST_TERMS];
  pg_real blur = 0, b_norm = measure_b(setup, work);
  if (f->on_x && f->h->kernels.tie)
    pg_choose_metric(setup, needs_tied_metric(f->h, question));
  place_c(setup, setup->shift);
  if (question == PG_ASK_SIGMA) {
    blur = PG_EPSILON * pg_abs(number) / pg_factor_of(setup, PG_MISFIT) / 2;
    number = place_for_sigma(setup, number, blur, work);
  } else {
    draw_in_outliers(setup, work);
  }
  measure_terms(setup, b_norm, attains, work);
  give_roles(setup, question, number);
  whole->terms[PG_MISFIT].blur = blur;
  for (size_t k = 0; k < setup->statement.term_count; k++)
    if (whole->terms[k].role == PG_IN_MINIMIZERS && !attains[k])
      whole->terms[k].least = PG_NAN;
}
