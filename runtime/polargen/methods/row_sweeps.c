#include "polargen/methods/row_sweeps.h"

#include "polargen/methods/review.h"

/* The intercept is tied to its last value by a ridge, which gives it this share of a row's
 * curvature. More would slow every step, and less the intercept's own. */
#define SHARE_OF_INTERCEPT PG_REAL(0.05)
/* The ray's step changes xi by at most this factor, since it is exact only for a square. */
#define LONGEST_RAY_STEP 2
/* A row rests while it is this many of the last sweep's largest residuals away from a kink. */
#define RESTING_DISTANCE PG_REAL(1.5)
/* The gap within a sweep is only a guide, so a point is offered at this share of tol. */
#define GAP_OVER_TOL PG_REAL(0.7)
/* The ray's step, in sweeps over all rows. */
#define COST_OF_RAY PG_REAL(0.05)

enum { GAIN_BETWEEN_WAKINGS = 10 }; /* in the gap, after which resting rows are looked at again */

/* The steps in this many rows take about as long as a fetch from memory. */
enum { ROWS_AHEAD = 3, STARTS_AHEAD = 2 * ROWS_AHEAD };

/* An entry of f is max(lo x, hi x) + ridge x^2 / 2. */
typedef struct ridged_entry {
  pg_real lo, hi, ridge;
} ridged_entry;

typedef struct row_run {
  const pg_problem *p;
  const pg_matrix *a;
  const pg_function *g;
  ridged_entry f;
  pg_piece pieces[PG_MOST_SWEPT_PIECES];
  pg_real *u, *stiffness; /* for each row: its pieces' variables, and |a_i|^2 / ridge */
  pg_real *s, *x;         /* of A's own columns, not centred; one array if f is a square */
  pg_real xi, intercept;
  pg_real sum, pull; /* of y with its signs, and how far a unit of that moves the intercept */
  int *order;        /* of the rows, with those that are awake first */
  size_t awake;
  uint32_t seed;
  pg_real gap, violation; /* over a sweep: its sum, and the largest residual at a free variable */
} row_run;

/* A ridge of 0 if f is no such function. */
static ridged_entry entry_of(const pg_function *f) {
  ridged_entry e = {f->nonnegative ? -PG_INF : 0, 0, 0};
  for (size_t k = 0; k < f->piece_count; k++) {
    const pg_piece piece = f->piece(f, k);
    bool is_square = piece.curvature > 0 && piece.lo == -PG_INF && piece.hi == PG_INF;
    if (piece.offset != 0 || f->weights || !(is_square || piece.curvature == 0))
      return (ridged_entry){0, 0, 0};
    if (is_square) {
      e.ridge += piece.gain * piece.gain / piece.curvature;
    } else if (piece.gain != 0) {
      e.lo += pg_min(piece.gain * piece.lo, piece.gain * piece.hi);
      e.hi += pg_max(piece.gain * piece.lo, piece.gain * piece.hi);
    }
  }
  return e;
}

bool pg_suits_row_sweeps(const pg_problem *p) {
  const pg_term *f = &p->terms[PG_OBJECTIVE], *g = &p->terms[PG_MISFIT];
  return pg_is_weighed(f) && pg_is_weighed(g) && entry_of(f->h).ridge > 0 &&
         g->h->piece_count > 0 && g->h->piece_count <= PG_MOST_SWEPT_PIECES;
}

static void take_row_run(row_run *run, pg_arena *arena) {
  const pg_problem *p = run->p;
  size_t pieces = pg_fewer(p->terms[PG_MISFIT].h->piece_count, PG_MOST_SWEPT_PIECES);
  run->u = pg_take(arena, pg_size_product(p->m, pieces));
  run->stiffness = pg_take(arena, p->m);
  run->s = pg_take(arena, p->n);
  run->x = pg_take(arena, p->n);
  run->order = pg_take_ints(arena, p->m);
}

size_t pg_row_sweeps_needs(const pg_problem *p) {
  pg_arena counter = {0};
  row_run run = {.p = p};
  take_row_run(&run, &counter);
  return counter.real_count;
}

/* ---- The rows ---- */

static bool is_a_plain_square(const row_run *run) {
  return run->f.lo == 0 && run->f.hi == 0;
}

/* The ridge times the gradient of f*. */
static pg_real shrunk(ridged_entry f, pg_real s) {
  return s - pg_clamp(s, f.lo, f.hi);
}

static void shrink_all(const row_run *run) {
  for (size_t j = 0; run->x != run->s && j < run->a->cols; j++)
    run->x[j] = shrunk(run->f, run->s[j]);
}

static pg_real sign_of_row(const row_run *run, size_t i) {
  return run->p->K.signs ? run->p->K.signs[i] : 1;
}

static pg_real weight_of_row(const row_run *run, size_t i) {
  return run->xi * (run->g->weights ? run->g->weights[i] : 1);
}

static pg_real residual_of_row(const row_run *run, size_t i) {
  const pg_matrix *a = run->a;
  pg_real dot;
  if (PG_HAS_SPARSE && a->layout == PG_CSR)
    dot = pg_sparse_dot(a, i, run->x);
  else
    dot = pg_dot(a->cols, a->values + i * a->stride, run->x);
  pg_real fit = dot / run->f.ridge + run->intercept + run->pull * run->sum;
  return run->p->c[i] - sign_of_row(run, i) * fit;
}

/* y_i += step. */
static void move_row(row_run *run, size_t i, pg_real step) {
  const pg_matrix *a = run->a;
  step *= sign_of_row(run, i);
  run->sum += step;
  if (PG_HAS_SPARSE && a->layout == PG_CSR) {
    pg_sparse_add(a, i, step, run->s);
    for (int64_t e = a->starts[i]; run->x != run->s && e < a->starts[i + 1]; e++)
      run->x[a->indices[e]] = shrunk(run->f, run->s[a->indices[e]]);
  } else {
    pg_add(a->cols, run->s, step, a->values + i * a->stride, run->s);
    shrink_all(run);
  }
}

/* What u falls short of the piece's value by, where its slope is `slope`. Where that value is
 * infinite, u's own size stands in for the wall. */
static pg_real gap_of_piece(pg_real u, pg_real slope, pg_real bend, pg_real lo, pg_real hi) {
  pg_real room = (slope > 0 ? hi : lo) - u;
  if (bend > 0 && pg_abs(slope) < bend * pg_abs(room))
    room = slope / bend;
  return pg_is_finite(room) ? room * (slope - bend * room / 2) : pg_abs(u * slope);
}

/* Returns how far the row's residual is from freeing any of its variables. */
static pg_real step_in_row(row_run *run, size_t i) {
  pg_real weight = weight_of_row(run, i), stiffness = run->stiffness[i] + run->pull;
  if (weight == 0)
    return PG_INF;
  pg_real r = residual_of_row(run, i), step = 0, distance = PG_INF;
  pg_real *u = run->u + i * run->g->piece_count;
  for (size_t k = 0; k < run->g->piece_count; k++) {
    const pg_piece *piece = &run->pieces[k];
    pg_real lo = weight * piece->lo, hi = weight * piece->hi, bend = piece->curvature / weight;
    pg_real slope = piece->gain * (r - step * stiffness) + piece->offset - bend * u[k];
    pg_real reach = pg_abs(slope / piece->gain);
    if (slope > 0 ? u[k] >= hi : u[k] <= lo) {
      distance = pg_min(reach, distance);
      continue;
    }
    pg_real to = pg_clamp(u[k] + slope / (piece->gain * piece->gain * stiffness + bend), lo, hi);
    to = pg_is_finite(to) ? to : u[k];
    run->gap += gap_of_piece(u[k], slope, bend, lo, hi);
    run->violation = pg_max(reach, run->violation);
    step += piece->gain * (to - u[k]);
    u[k] = to;
    distance = 0;
  }
  if (step != 0)
    move_row(run, i, step);
  return distance;
}

/* A fixed order can take many times the sweeps. */
static void shuffle_rows(row_run *run) {
  for (size_t k = run->awake; k > 1; k--) {
    size_t other = (size_t)((uint64_t)pg_next_random(&run->seed) * k >> 32);
    int row = run->order[other];
    run->order[other] = run->order[k - 1];
    run->order[k - 1] = row;
  }
}

static void sweep_rows(row_run *run) {
  pg_real far = RESTING_DISTANCE * run->violation;
  size_t kept = 0;
  run->gap = run->violation = 0;
  shuffle_rows(run);
  for (size_t k = 0; k < run->awake; k++) {
    int row = run->order[k];
    if (PG_HAS_SPARSE && run->a->layout == PG_CSR && k + STARTS_AHEAD < run->awake)
      pg_expect_line(run->a, (size_t)run->order[k + ROWS_AHEAD],
                     (size_t)run->order[k + STARTS_AHEAD]);
    if (step_in_row(run, (size_t)row) > far)
      continue;
    run->order[k] = run->order[kept];
    run->order[kept++] = row;
  }
  run->awake = kept;
}

/* ---- The ray ---- */

/* The dual's terms in u, which grow in proportion along the ray. */
static pg_real linear_part(const row_run *run) {
  size_t count = run->g->piece_count;
  pg_real sum = 0;
  for (size_t k = 0; k < count; k++) {
    const pg_piece piece = run->pieces[k];
    for (size_t i = 0; i < run->p->m; i++) {
      pg_real u = run->u[i * count + k];
      sum += u * (piece.gain * run->p->c[i] + piece.offset);
      if (piece.curvature > 0 && u != 0)
        sum -= piece.curvature * u * u / (2 * weight_of_row(run, i));
    }
  }
  return sum;
}

/* Takes Newton's step for the level, and returns the relative error before it, with the gap. */
static pg_real step_along_ray(row_run *run) {
  const pg_term *f = &run->p->terms[PG_OBJECTIVE], *g = &run->p->terms[PG_MISFIT];
  size_t n = run->a->cols;
  pg_real along = pg_dot(n, run->s, run->x) / run->f.ridge, bend = along, value = along / 2;
  if (run->x != run->s) {
    bend = 0;
    for (size_t j = 0; j < n; j++)
      bend += run->x[j] != 0 ? run->s[j] * run->s[j] / run->f.ridge : 0;
    value = along - pg_dot(n, run->x, run->x) / (2 * run->f.ridge);
  }
  pg_real intercept = run->intercept + run->pull * run->sum;
  pg_real misfit = linear_part(run) - along - intercept * run->sum; /* times xi */
  pg_real miss = 0, unit = misfit + (f->role == PG_COST ? value : 0);
  if (g->role == PG_LEVEL) {
    miss = misfit - run->xi * g->aim;
    unit = pg_min(value, run->xi * g->aim);
  } else if (f->role == PG_LEVEL) {
    miss = f->aim - value;
    unit = pg_min(value, misfit);
  }
  bend += run->pull * run->sum * run->sum;
  pg_real factor =
      pg_clamp(miss != 0 ? 1 + miss / bend : 1, PG_REAL(1) / LONGEST_RAY_STEP, LONGEST_RAY_STEP);
  pg_real error = (run->gap + pg_abs(miss) + pg_abs(intercept * run->sum)) / unit;
  if (factor != 1) {
    pg_real before = run->xi;
    run->xi *= factor;
    pg_scale(run->p->m * run->g->piece_count, run->xi / before, run->u, run->u);
    pg_scale(n, factor, run->s, run->s);
    run->sum *= factor;
    shrink_all(run);
  }
  run->intercept += run->pull * run->sum;
  return error >= 0 ? error : PG_INF;
}

/* ---- To and from the scheduler's points ---- */

/* The columns of K are centred, and those of A are not. */
static pg_real mean_fit(const row_run *run, const pg_real *x) {
  return run->p->K.means ? pg_dot(run->a->cols, run->p->K.means, x + 1) : 0;
}

static pg_real squares_of_row(const pg_matrix *a, size_t i) {
  bool is_dense = pg_is_dense(a);
  const pg_real *row = a->values + (is_dense ? i * a->stride : (size_t)a->starts[i]);
  return pg_dot(is_dense ? a->cols : (size_t)(a->starts[i + 1] - a->starts[i]), row, row);
}

/* Shares y_i out among the row's pieces, and returns as much of it as they hold. */
static pg_real split_row(const row_run *run, size_t i, pg_real y) {
  pg_real weight = weight_of_row(run, i), *u = run->u + i * run->g->piece_count, held = 0;
  for (size_t k = 0; k < run->g->piece_count; k++) {
    const pg_piece *piece = &run->pieces[k];
    u[k] = 0;
    if (weight > 0 && piece->gain != 0)
      u[k] = pg_clamp((y - held) / piece->gain, weight * piece->lo, weight * piece->hi);
    held += piece->gain * u[k];
  }
  return held;
}

/* False if the start has no xi. */
static bool begin_row_run(row_run *run, const pg_point *start) {
  const pg_problem *p = run->p;
  const pg_term *f = &p->terms[PG_OBJECTIVE], *g = &p->terms[PG_MISFIT];
  pg_real unit = start->xi[PG_OBJECTIVE] > 0 ? start->xi[PG_OBJECTIVE] : 1;
  bool is_penalty = f->role == PG_COST && g->role == PG_COST;
  run->xi = is_penalty ? g->weight / f->weight : start->xi[PG_MISFIT] / unit;
  if (!(run->xi > 0 && run->xi < PG_INF))
    return false;
  for (size_t k = 0; k < run->g->piece_count; k++)
    run->pieces[k] = run->g->piece(run->g, k);
  run->x = is_a_plain_square(run) ? run->s : run->x;
  pg_fill(run->a->cols, 0, run->s);
  for (size_t i = 0; i < p->m; i++) {
    run->order[i] = (int)i;
    run->stiffness[i] = squares_of_row(run->a, i) / run->f.ridge;
    move_row(run, i, split_row(run, i, start->y[i] / unit));
  }
  shrink_all(run);
  if (PG_HAS_INTERCEPT && p->K.means) {
    run->pull = SHARE_OF_INTERCEPT * pg_sum(p->m, run->stiffness) / (pg_real)p->m;
    run->intercept = start->x[0] - mean_fit(run, start->x);
  }
  return true;
}

/* The cost has a weight of 1. */
static const pg_point *offer_rows(const row_run *run, pg_point *point) {
  const pg_problem *p = run->p;
  size_t count = run->g->piece_count, lead = pg_lead(&p->K);
  pg_scale(run->a->cols, 1 / run->f.ridge, run->x, point->x + lead);
  pg_fill(lead, run->intercept + mean_fit(run, point->x), point->x);
  pg_fill(p->m, 0, point->y);
  for (size_t i = 0; i < p->m; i++)
    for (size_t k = 0; k < count; k++)
      point->y[i] += run->pieces[k].gain * run->u[i * count + k];
  pg_times(&p->K, point->x, point->v);
  pg_transposed_times(&p->K, point->y, point->s);
  point->xi[PG_MISFIT] = run->xi;
  point->xi[PG_OBJECTIVE] = 1;
  pg_scale_dual(p, pg_minimizes_f(p) ? 1 : 1 / run->xi, point, point);
  return point;
}

/* ---- The run ---- */

void pg_row_sweeps(pg_scheduler *s, const pg_matrix *rows, pg_real patience, pg_arena scratch) {
  const pg_task task = pg_resume(s, PG_GUESSING);
  const pg_problem *p = task.p;
  row_run run = {.p = p, .a = rows, .g = p->terms[PG_MISFIT].h, .seed = PG_FIRST_SEED};
  run.f = entry_of(p->terms[PG_OBJECTIVE].h);
  run.violation = PG_INF;
  take_row_run(&run, &scratch);
  if (!begin_row_run(&run, task.start))
    return;
  pg_point point = *task.room;
  pg_real goal = GAP_OVER_TOL * task.settings->tol, waking = PG_INF, error = 0;
  pg_review review = pg_start_review();
  patience /= 2 * pg_matrix_cost(rows, rows->cols);
  do {
    run.awake = error <= waking || review.time + 1 >= review.due ? p->m : run.awake;
    bool is_whole = run.awake == p->m;
    review.time += (pg_real)run.awake / (pg_real)p->m + COST_OF_RAY;
    sweep_rows(&run);
    error = step_along_ray(&run);
    if (!is_whole)
      continue;
    waking = pg_max(error / GAIN_BETWEEN_WAKINGS, goal);
    if (error <= goal) {
      pg_estimate(s, offer_rows(&run, &point));
      if (!pg_heed(s, &point))
        return;
      waking = goal = error / 2;
    }
    if (!pg_is_on_course(&review, error, goal, patience))
      break;
  } while (pg_count_step(s, false));
  pg_settle(s, offer_rows(&run, &point));
}
