#include "polargen/low_rank/rounds.h"

#include "polargen/schedule/mend.h"

/* The first merit has a polar of this many weights, so that only the leading columns enter. */
#define FIRST_OVERSHOOT PG_REAL(10)
enum { MOST_FIRST_TRIES = 8 };

/* A descent is as accurate as this share of the multipliers' move, and at last this share of tol.
 */
#define SHARE_OF_MOVE PG_REAL(0.2)
#define SHARE_OF_TOL PG_REAL(0.3)

/* An atom enters once it exceeds the weight by this share of that move. One too many soon dies, and
 * one too few costs a round. */
#define SHARE_FOR_ATOM PG_REAL(0.02)

/* While the move is over this, single precision is enough to tell that. */
#define ROUGH_MOVE PG_REAL(1e-3)

/* The stiffness grows by this factor after a round that has not cut the residual by the second. */
#define STIFFENING PG_REAL(4)
#define WANTED_FALL PG_REAL(0.25)

/* A descent that takes the first count of steps is stiff enough, and one is cut off at the second.
 */
enum { HARD_DESCENT = 200, LONGEST_DESCENT = 1000 };

/* The rounds end after so many that have not cut the best error by a tenth. One at the rank limit
 * counts for more. */
enum { MOST_IDLE_ROUNDS = 40, IDLENESS_OF_CRAMPED_ROUND = 9 };
#define GAIN_OF_ROUND PG_REAL(0.9)

/* A bound this many times the objective suggests that sigma is out of reach. */
enum { SUSPECT_BOUND = 30 };

/* Each proof that finds an eigenvalue which the search has missed doubles its effort, up to this.
 */
enum { MOST_EFFORT = 8 };

/* An atom that lies on few rows curves more than an ordinary one, as a drop that fails shows. */
enum { GROWTH_OF_CAUTION = 4 };

/* New columns are shortened at most so often, by half, until the merit falls. */
enum { MOST_SHORTENINGS = 12 };

void pg_take_rounds(pg_rounds *r, pg_scheduler *s, const pg_lifting *l, size_t rank_limit,
                    pg_arena *arena) {
  r->scheduler = s;
  r->rank_limit = rank_limit;
  pg_take_merit(&r->merit, s->whole, l, rank_limit, arena);
  pg_take_quasi_newton(&r->descent, &r->merit, rank_limit, arena);
  pg_take_atoms(&r->atoms, l, rank_limit, arena);
  r->balanced = pg_take_factor(l, rank_limit, arena);
  pg_take_balancer(&r->balancer, l, rank_limit, arena);
  pg_take_factored(&r->certificate, &s->certificate, l, rank_limit, arena);
}

/* The derivative of the fit at u along d is half of A(u + d) - A(u - d). */
pg_real pg_survey_lifting(pg_rounds *r) {
  const pg_lifting *l = r->merit.l;
  pg_tile sum = pg_tile_columns(r->atoms.image, 0, 1), rest = pg_tile_columns(r->atoms.image, 1, 1);
  pg_real *fit = r->merit.shifted, *other = r->merit.onto.border;
  size_t height = pg_tile_height(sum);
  uint32_t seed = PG_FIRST_SEED;
  pg_prepare_shortcut(&r->merit.shortcut);
  pg_weigh_rows(l, r->descent.row_weights);
  pg_fill_random(2 * height, &seed, sum.at);
  pg_scale(height, pg_sqrt(2) / pg_norm(height, sum.at), sum.at, sum.at);
  pg_scale(height, pg_sqrt(2) / pg_norm(height, rest.at), rest.at, rest.at);
  pg_measure_factor(l, sum, fit);
  pg_measure_factor(l, rest, other);
  pg_real length = pg_norm(l->m, fit) / (2 * l->share);
  pg_add(l->m, fit, -1, other, fit);
  pg_real gain = pg_dot(l->m, fit, fit) / (8 * l->share);
  r->merit.gain = gain > 0 && gain < PG_INF ? gain : 1;
  return length;
}

/* What one round tells the next. */
typedef struct round_memory {
  pg_real accuracy;       /* that a descent never needs to exceed */
  pg_real residual;       /* of the constraints, at the last move of the multipliers */
  pg_real outside, drift; /* the last search's eigenvalue, and how far y has moved since */
  pg_real caution;        /* by how much short columns may curve more than pg_curvature_of says */
  pg_real best_error;
  int effort, idle_rounds; /* of a search; and since the best error fell */
} round_memory;

static void evaluate_here(pg_rounds *r) {
  r->descent.value = pg_evaluate_merit(&r->merit, r->descent.w, r->descent.gradient);
}

/* ---- The start ---- */

static pg_real polar_at_origin(pg_rounds *r) {
  evaluate_here(r);
  return pg_seek_atoms(&r->atoms, &r->merit.shortcut.rough, pg_pull_of(&r->merit), r->descent.w, 0,
                       1);
}

/* A stiffness at which the misfit's prox moves c by a good part of the way to its minimisers. */
static pg_real plain_stiffness(const pg_problem *p, pg_real *work) {
  const pg_term *misfit = &p->terms[PG_MISFIT];
  pg_copy(p->m, p->c, work);
  if (misfit->h->kernels.clip)
    misfit->h->kernels.clip(misfit->h, work);
  pg_real excess = misfit->h->kernels.value(misfit->h, work) - misfit->least;
  return (excess > 0 && excess < PG_INF ? excess : p->length) / p->length / p->length;
}

/* With y = 0 the polar grows with the stiffness: in proportion for a level, and less for a cost. */
static void start_rounds_cold(pg_rounds *r) {
  pg_merit *merit = &r->merit;
  const pg_term *f = &merit->p->terms[PG_OBJECTIVE];
  r->descent.w.cols = 0;
  pg_reset_shortcut(&merit->shortcut);
  pg_forget_atoms(&r->atoms);
  pg_fill(merit->p->m, 0, merit->centre.y);
  pg_fill(merit->p->m, 0, merit->onto.at.x);
  merit->onto.at.theta = merit->centre.weight = 0;
  merit->stiffness = plain_stiffness(merit->p, merit->shifted);
  merit->least_weight = 1;
  pg_real polar = polar_at_origin(r), wanted = FIRST_OVERSHOOT * f->weight;
  pg_real scale = polar > 0 ? polar : pg_norm(merit->p->m, merit->next.y) * pg_sqrt(merit->gain);
  merit->least_weight = f->role == PG_COST ? 0 : r->scheduler->settings.tol * scale;
  pg_start_weight(merit, scale / FIRST_OVERSHOOT);
  bool is_level = pg_minimizes_f(merit->p);
  for (int k = 0; k < MOST_FIRST_TRIES && f->role == PG_COST && polar > 0; k++) {
    if (!is_level && polar <= 2 * wanted)
      break;
    pg_set_stiffness(merit, merit->stiffness * wanted / polar);
    polar = is_level ? 0 : polar_at_origin(r);
  }
  r->first_stiffness = merit->stiffness;
}

/* ---- The rank ---- */

/* Copies the columns of a balanced W that are alive, and returns their count. One is dying if a
 * Newton step on its squared length would take that well past 0. */
static size_t copy_living_columns(pg_rounds *r, pg_real caution, pg_tile w, pg_tile living) {
  size_t height = pg_tile_height(w), count = 0;
  pg_real curvature = caution * pg_curvature_of(&r->merit), *image = r->descent.direction;
  pg_real negligible = PG_EPSILON * pg_dot(pg_tile_size(w), w.at, w.at);
  pg_dual_times(r->merit.l, pg_pull_of(&r->merit), w, false, image);
  for (size_t k = 0; k < w.cols; k++) {
    const pg_real *column = pg_tile_column(w, k);
    pg_real square = pg_dot(height, column, column);
    pg_real slack = r->merit.next.weight - pg_dot(height, column, image + k * height) / square;
    if (square > negligible && 2 * curvature * square > slack)
      pg_copy(height, column, pg_tile_column(living, count++));
  }
  return count;
}

/* Balances a copy of W, and drops its dying columns unless that raises the merit. Otherwise W stays
 * as the descent's pairs know it. */
static void drop_dying_columns(pg_rounds *r, round_memory *memory) {
  pg_quasi_newton *q = &r->descent;
  r->balanced.cols = q->w.cols;
  pg_copy_tile(q->w, r->balanced);
  pg_balance_factor(&r->balancer, r->balanced);
  pg_tile living = pg_tile_at(q->w.parts, q->w.rows, 0, q->spare);
  living.cols = copy_living_columns(r, memory->caution, r->balanced, living);
  if (living.cols == q->w.cols)
    return;
  pg_real before = q->value + r->merit.rounding;
  q->value = pg_evaluate_merit(&r->merit, living, q->gradient);
  if (!(q->value <= before)) {
    memory->caution *= GROWTH_OF_CAUTION;
    evaluate_here(r);
    return;
  }
  q->w.cols = r->balanced.cols = living.cols;
  pg_copy_tile(living, q->w);
  pg_copy_tile(living, r->balanced);
  pg_forget_pairs(q);
}

/* Adds atoms whose eigenvalues exceed the threshold, at the lengths that a Newton step gives. */
static bool add_columns_over(pg_rounds *r, pg_real threshold) {
  pg_tile *w = &r->descent.w;
  const pg_atoms *atoms = &r->atoms;
  size_t rank = w->cols, height = pg_tile_height(*w), count = 0;
  size_t most = pg_fewer(pg_more(PG_KRYLOV_BLOCK, rank / 2), r->rank_limit - rank);
  pg_real before = r->descent.value + r->merit.rounding, curvature = pg_curvature_of(&r->merit);
  for (; count < pg_fewer(most, atoms->vectors.cols) && atoms->values[count] > threshold; count++)
    pg_scale(height, pg_sqrt((atoms->values[count] - r->merit.next.weight) / curvature),
             pg_tile_column(atoms->vectors, count), pg_tile_column(*w, rank + count));
  r->is_cramped = most == 0 && atoms->vectors.cols > 0 && atoms->values[0] > threshold &&
                  rank < pg_fewer(r->merit.l->given.rows, r->merit.l->given.cols);
  if (count > 0)
    pg_widen_factor(&r->descent, count);
  pg_real *added = pg_tile_column(*w, rank);
  for (int k = 0; count > 0 && k < MOST_SHORTENINGS; k++) {
    evaluate_here(r);
    if (r->descent.value <= before)
      break;
    pg_scale(count * height, PG_REAL(0.5), added, added);
  }
  return count > 0;
}

/* ---- A round ---- */

/* No search is needed while y has moved by less than the last one's eigenvalue had to spare. */
static bool seek_if_due(pg_rounds *r, round_memory *memory, pg_real threshold) {
  memory->drift += r->merit.move;
  if (memory->outside + memory->drift * pg_scale_of_weight(&r->merit) < threshold &&
      memory->drift < 1)
    return false;
  const pg_lifting *l = r->merit.move > ROUGH_MOVE ? &r->merit.shortcut.rough : r->merit.l;
  memory->outside =
      pg_seek_atoms(&r->atoms, l, pg_pull_of(&r->merit), r->descent.w, threshold, memory->effort);
  memory->drift = 0;
  return true;
}

/* Where A^H 1 is definite, as for probes, y less a constant has a negative S. This takes half of
 * what y proves for it. */
static void try_to_separate(pg_rounds *r, pg_real support) {
  pg_scheduler *s = r->scheduler;
  const pg_problem *p = s->whole;
  pg_point *point = &s->latest;
  if (r->merit.l->is_semidefinite) {
    pg_real shift = support / 2 / (pg_sqrt((pg_real)p->m) * p->length);
    for (size_t i = 0; i < p->m; i++)
      point->y[i] -= p->K.signs ? p->K.signs[i] * shift : shift;
    pg_clip_multipliers(p, point, s->work);
  }
  pg_certify_separation(&r->certificate, point);
}

static void report_round(pg_scheduler *s, pg_real bound) {
  const pg_problem *p = s->whole;
  pg_primal primal = pg_measure_primal(p, &s->latest, s->work);
  pg_progress now = {s->iterations,
                     pg_seconds_since(p->watch->start),
                     s->units.f_factor * primal.of[PG_OBJECTIVE].value,
                     pg_callers_bound(p, s->units, bound, 1),
                     s->units.g_factor * primal.of[PG_MISFIT].value,
                     NULL};
  if (!s->settings.progress(s->settings.context, &now))
    pg_stop(s, PG_INTERRUPTED);
}

static pg_appraisal offer_round(pg_rounds *r, pg_real outside) {
  pg_scheduler *s = r->scheduler;
  pg_write_multipliers(&r->merit, &s->latest);
  pg_clip_multipliers(s->whole, &s->latest, s->work);
  pg_appraisal found = pg_certify_factor(&r->certificate, r->balanced, &s->latest, outside);
  if (s->settings.progress)
    report_round(s, found.bound);
  pg_real size = s->latest.x[0], polar = found.polar;
  bool is_suspect = size > 0 ? found.bound > SUSPECT_BOUND * size : !(polar > 0);
  if (pg_minimizes_f(s->whole) && is_suspect && !s->certificate.closed)
    try_to_separate(r, polar > 0 ? found.bound * polar : 0);
  return found;
}

static void move_multipliers(pg_rounds *r, round_memory *memory, long steps) {
  pg_merit *merit = &r->merit;
  pg_real residual = merit->move * pg_norm(merit->p->m, merit->next.y) / merit->stiffness;
  pg_recentre(merit);
  if (steps >= LONGEST_DESCENT)
    pg_set_stiffness(merit, merit->stiffness / pg_sqrt(STIFFENING));
  else if (residual > WANTED_FALL * memory->residual && steps < HARD_DESCENT &&
           merit->move > memory->accuracy)
    pg_set_stiffness(merit, merit->stiffness * STIFFENING);
  memory->residual = residual;
}

static void run_round(pg_rounds *r, round_memory *memory) {
  pg_scheduler *s = r->scheduler;
  pg_merit *merit = &r->merit;
  long first_step = s->iterations;
  pg_real residual = pg_descend_merit(
      &r->descent, s,
      (pg_descent_goal){SHARE_OF_MOVE, memory->accuracy, memory->caution, LONGEST_DESCENT});
  drop_dying_columns(r, memory);
  pg_real weight = merit->next.weight, scale = pg_scale_of_weight(merit), move = merit->move;
  pg_real threshold = weight + scale * pg_max(SHARE_FOR_ATOM * move, memory->accuracy);
  bool has_searched = seek_if_due(r, memory, threshold);
  pg_appraisal found = offer_round(r, memory->outside);
  if (pg_has_ended(s))
    return;
  bool may_grow = r->scheduler->whole->terms[PG_OBJECTIVE].role != PG_IN_MINIMIZERS;
  bool lacks_much = memory->outside - weight > move * scale;
  if (found.refuted) {
    memory->effort += memory->effort < MOST_EFFORT ? memory->effort : 0;
    memory->drift = 1;
  }
  bool has_grown = has_searched && may_grow && add_columns_over(r, threshold);
  if (!has_grown && pg_max(residual, SHARE_OF_MOVE * move) <= memory->accuracy)
    memory->accuracy = pg_max(memory->accuracy / STIFFENING, PG_EPSILON);
  if (!(has_grown && lacks_much))
    move_multipliers(r, memory, s->iterations - first_step);
}

void pg_run_rounds(pg_rounds *r, bool warm) {
  pg_scheduler *s = r->scheduler;
  round_memory memory = {.accuracy = SHARE_OF_TOL * s->settings.tol,
                         .drift = 1,
                         .caution = 1,
                         .best_error = PG_INF,
                         .effort = 1};
  r->is_cramped = false;
  pg_forget_pairs(&r->descent);
  if (warm)
    pg_set_stiffness(&r->merit, r->first_stiffness);
  else
    start_rounds_cold(r);
  while (memory.idle_rounds++ < MOST_IDLE_ROUNDS && pg_count_step(s, false)) {
    run_round(r, &memory);
    memory.idle_rounds += r->is_cramped ? IDLENESS_OF_CRAMPED_ROUND : 0;
    if (s->certificate.error < GAIN_OF_ROUND * memory.best_error) {
      memory.best_error = s->certificate.error;
      memory.idle_rounds = 0;
    }
  }
}
