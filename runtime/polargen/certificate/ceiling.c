#include "polargen/certificate/ceiling.h"

#include "polargen/base/vector.h"

/* Each start is unlucky with a chance of d sqrt(2) < 1e-3, so all four with one under 1e-12. */
enum { LANCZOS_STARTS = 4 };
#define UNLUCKY_OVERLAP PG_REAL(7e-4)

/* The least steps bring a ceiling that is not the one wanted within a tenth of the spectrum's
 * width. The most resolve a gap of 2e-5 of that width. */
enum { LEAST_LANCZOS_STEPS = 24, MOST_LANCZOS_STEPS = 2000 };

static size_t shorter_side(const pg_lifting *l) {
  return pg_fewer(l->given.rows, l->given.cols);
}

void pg_take_ceiling(pg_ceiling *c, const pg_lifting *l, size_t rank, pg_arena *arena) {
  bool is_exact = shorter_side(l) <= PG_EXACT_ORDER;
  size_t order = is_exact ? shorter_side(l) : pg_more(rank, LANCZOS_STARTS);
  *c = (pg_ceiling){.l = l, .is_exact = is_exact, .seed = ~PG_FIRST_SEED};
  c->basis = pg_take_factor(l, rank, arena);
  c->image = pg_take_factor(l, rank, arena);
  c->blocks = pg_take_factor(l, is_exact ? 2 * PG_WIDE_PRODUCT : 3 * LANCZOS_STARTS, arena);
  c->small = pg_take_tile(arena, l->parts, order, order).at;
  c->values = pg_take(arena, order);
  c->work = pg_take(arena, pg_tile_work(order));
  c->recurrences = pg_take(arena, is_exact ? 0 : 2 * LANCZOS_STARTS * MOST_LANCZOS_STEPS);
}

/* Of the Hermitian matrix of this order in c->small. NaN after a failure. */
static pg_real top_of_small(const pg_ceiling *c, size_t order) {
  pg_tile_eigen(pg_tile_at(c->l->parts, order, order, c->small), false, c->values, c->work);
  return order > 0 ? c->values[order - 1] : 0;
}

pg_real pg_split_dual(pg_ceiling *c, const pg_real *y, pg_tile w) {
  c->basis.cols = c->image.cols = w.cols;
  pg_copy_tile(w, c->basis);
  pg_orthonormalize(c->basis, &c->seed, c->work);
  pg_dual_times(c->l, y, c->basis, false, c->image.at);
  pg_project_out(c->basis, c->image, c->small);
  c->inside = pg_max(0, top_of_small(c, w.cols));
  c->leak = pg_norm(pg_tile_size(c->image), c->image.at);
  return c->inside;
}

/* ---- Exactly ---- */

/* Writes these columns of S, or of the block of S^2 on the shorter side, which is M^H M or M M^H.
 * The unit keeps the square in range. */
static void form_columns(const pg_ceiling *c, const pg_real *y, pg_real unit, size_t first,
                         size_t count) {
  const pg_lifting *l = c->l;
  size_t order = shorter_side(l), above = l->given.rows == order ? 0 : l->given.rows;
  pg_tile in = pg_tile_columns(c->blocks, 0, count), out = pg_tile_columns(c->blocks, count, count);
  pg_fill(pg_tile_size(in), 0, in.at);
  for (size_t k = 0; k < count; k++)
    pg_tile_column(in, k)[(above + first + k) * l->parts] = unit;
  pg_dual_times(l, y, in, false, out.at);
  if (!l->is_semidefinite) {
    pg_scale(pg_tile_size(in), unit, out.at, in.at);
    pg_dual_times(l, y, in, false, out.at);
  }
  pg_tile whole = pg_tile_at(l->parts, order, order, c->small);
  pg_copy_tile(pg_tile_rows(out, above, order), pg_tile_columns(whole, first, count));
}

static pg_real exact_ceiling(const pg_ceiling *c, const pg_real *y) {
  size_t order = shorter_side(c->l);
  pg_real unit = c->inside > 0 ? 1 / c->inside : 1;
  for (size_t first = 0; first < order; first += PG_WIDE_PRODUCT)
    form_columns(c, y, unit, first, pg_fewer(PG_WIDE_PRODUCT, order - first));
  pg_real top = top_of_small(c, order);
  if (!c->l->is_semidefinite)
    return pg_sqrt(pg_max(0, top)) / unit;
  pg_real rounding = PG_FEW_ROUNDINGS * pg_largest(order, c->values);
  return pg_max(0, top + rounding) / unit;
}

/* ---- By iteration ---- */

/* beta_j q_(j+1) = (C - alpha_j) q_j - beta_(j-1) q_(j-1), from q_0 = x / |x|. The bound needs only
 * this relation, so it does not matter that the q lose their orthogonality. */
typedef struct lanczos_run {
  pg_real *alpha, *beta;
  pg_real needed; /* |x| / d */
} lanczos_run;

typedef enum lanczos_finding { ROOT_ABOVE, UNDECIDED, ALL_BELOW } lanczos_finding;

/* What the polynomials say of t. Their ratios stay positive exactly if t is past all their roots.
 */
static lanczos_finding finding_of_run(const lanczos_run *run, size_t steps, pg_real t) {
  pg_real value = 1, pull = 0;
  for (size_t j = 0; j < steps && value < run->needed; j++) {
    pg_real pivot = t - run->alpha[j] - pull;
    if (!(pivot > 0))
      return ROOT_ABOVE;
    value *= pivot / run->beta[j];
    pull = run->beta[j] * (run->beta[j] / pivot);
  }
  return value >= run->needed ? ALL_BELOW : UNDECIDED;
}

static lanczos_finding finding_of_runs(const lanczos_run *runs, size_t steps, pg_real t) {
  lanczos_finding worst = ALL_BELOW;
  for (size_t k = 0; k < LANCZOS_STARTS; k++) {
    lanczos_finding own = finding_of_run(&runs[k], steps, t);
    worst = own < worst ? own : worst;
  }
  return worst;
}

typedef struct lanczos_vectors {
  pg_tile last, current, next;
} lanczos_vectors;

static void start_lanczos(pg_ceiling *c, lanczos_vectors *q, lanczos_run *runs) {
  size_t height = pg_tile_height(c->blocks);
  *q = (lanczos_vectors){pg_tile_columns(c->blocks, 0, LANCZOS_STARTS),
                         pg_tile_columns(c->blocks, LANCZOS_STARTS, LANCZOS_STARTS),
                         pg_tile_columns(c->blocks, 2 * (size_t)LANCZOS_STARTS, LANCZOS_STARTS)};
  pg_fill(pg_tile_size(q->last), 0, q->last.at);
  pg_fill_random(pg_tile_size(q->current), &c->seed, q->current.at);
  pg_project_out(c->basis, q->current, c->small);
  for (size_t k = 0; k < LANCZOS_STARTS; k++) {
    pg_real *x = pg_tile_column(q->current, k), length = pg_norm(height, x);
    pg_real *own = c->recurrences + 2 * k * MOST_LANCZOS_STEPS;
    runs[k] = (lanczos_run){own, own + MOST_LANCZOS_STEPS, length / UNLUCKY_OVERLAP};
    pg_scale(height, 1 / length, x, x);
  }
}

static void step_lanczos(const pg_ceiling *c, const pg_real *y, size_t j, lanczos_vectors *q,
                         const lanczos_run *runs) {
  size_t height = pg_tile_height(c->blocks);
  pg_dual_times(c->l, y, q->current, false, q->next.at);
  for (size_t k = 0; k < LANCZOS_STARTS; k++) {
    pg_real *next = pg_tile_column(q->next, k), *current = pg_tile_column(q->current, k);
    pg_add(height, next, j > 0 ? -runs[k].beta[j - 1] : 0, pg_tile_column(q->last, k), next);
    runs[k].alpha[j] = pg_dot(height, current, next);
    pg_add(height, next, -runs[k].alpha[j], current, next);
  }
  pg_project_out(c->basis, q->next, c->small);
  for (size_t k = 0; k < LANCZOS_STARTS; k++) {
    pg_real *next = pg_tile_column(q->next, k), beta = runs[k].beta[j] = pg_norm(height, next);
    pg_scale(height, beta == 0 ? 0 : 1 / beta, next, next);
  }
  *q = (lanczos_vectors){q->current, q->next, q->last};
}

/* The least t >= 0 that the runs prove, by doubling and then halving. */
static pg_real least_proved(const lanczos_run *runs, size_t steps) {
  if (finding_of_runs(runs, steps, 0) == ALL_BELOW)
    return 0;
  pg_real low = 0, high = pg_max(pg_abs(runs->alpha[0]) + runs->beta[0], PG_REAL(FLT_MIN));
  while (high < PG_INF && finding_of_runs(runs, steps, high) != ALL_BELOW)
    high *= 2;
  for (int k = 0; k < DBL_MANT_DIG && high < PG_INF; k++) {
    pg_real middle = (low + high) / 2;
    *(finding_of_runs(runs, steps, middle) == ALL_BELOW ? &high : &low) = middle;
  }
  return high;
}

static pg_real ceiling_outside(pg_ceiling *c, const pg_real *y, pg_real wanted) {
  lanczos_run runs[LANCZOS_STARTS];
  lanczos_vectors q;
  size_t steps = 0;
  start_lanczos(c, &q, runs);
  do
    step_lanczos(c, y, steps++, &q, runs);
  while (steps < LEAST_LANCZOS_STEPS ||
         (steps < MOST_LANCZOS_STEPS && finding_of_runs(runs, steps, wanted) == UNDECIDED &&
          !pg_must_stop(c->l->watch)));
  return least_proved(runs, steps);
}

static pg_real ceiling_by_iteration(pg_ceiling *c, const pg_real *y, pg_real wanted) {
  pg_real b = c->inside, e = c->leak;
  if (c->basis.cols == c->basis.rows)
    return b + e;
  pg_real outside =
      ceiling_outside(c, y, e > 0 ? wanted - e * (e / pg_max(wanted - b, 0)) : wanted);
  return (b + outside) / 2 + PG_MATH(hypot)((b - outside) / 2, e);
}

pg_real pg_find_ceiling(pg_ceiling *c, const pg_real *y, pg_real wanted) {
  pg_real ceiling = c->is_exact ? exact_ceiling(c, y) : ceiling_by_iteration(c, y, wanted);
  return ceiling >= 0 ? pg_max(ceiling, c->inside) : PG_INF;
}
