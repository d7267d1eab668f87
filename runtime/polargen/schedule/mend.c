#include "polargen/schedule/mend.h"

/* Clipping y may spoil what a round has mended, so there are a few. Each aims this many times under
 * what counts as rounding. Its conjugate gradients go on for as long as each run of steps takes the
 * squared residual down by the last factor. */
enum { REPAIR_ROUNDS = 4, REPAIR_MARGIN = 100, REPAIR_RUN = 50, REPAIR_GAIN = 4 };

/* An entry of s that is on the right side by less than this many of the worst violations is held
 * there, since a repair could push it over. */
#define NEAR_VIOLATIONS 4

/* How far each entry of y may move: not past zero, so that it keeps its sign, and with outliers not
 * past the slope at which they are pinned. */
static void measure_room(const pg_problem *p, const pg_point *point, pg_real *room) {
  const pg_function *g = p->terms[PG_MISFIT].h;
  const pg_real *y = point->y;
  for (size_t i = 0; i < p->m; i++)
    room[i] = pg_abs(y[i]);
  if (p->far.count == 0)
    return;
  pg_real xi = pg_xi_to_pin(p, point);
  for (size_t i = 0; i < g->size; i++) {
    pg_real wall = xi * pg_abs(p->far.slopes[y[i] > 0]) * (g->weights ? g->weights[i] : 1);
    room[i] = pg_max(0, pg_min(wall - room[i], room[i]));
  }
}

void pg_clip_multipliers(const pg_problem *p, const pg_point *point, pg_real *work) {
  for (const pg_term *t = p->terms; t < p->terms + p->count; t++) {
    pg_real *y = point->y + t->at;
    if (t->on_x)
      continue;
    if (t->role == PG_IN_DOMAIN) {
      pg_support_of_set(p, t, PG_DOMAIN, point, work, work + t->size);
      pg_add(t->size, y, -1, work, y);
    } else if (t->h->kernels.clip_dual) {
      t->h->kernels.clip_dual(t->h, y);
    }
  }
}

/* Only the misfit's rows have an intercept. */
void pg_admit_dual(const pg_problem *p, const pg_point *point, pg_real *work) {
  const pg_function *g = p->terms[PG_MISFIT].h;
  size_t m = g->size;
  pg_real *y = point->y, *column = work, *room = work + m;
  pg_clip_multipliers(p, point, work);
  if (p->far.count > 0)
    pg_pin(&p->far, g, p->c, pg_xi_to_pin(p, point), y);
  if (pg_lead(&p->K) == 0)
    return;
  pg_copy_column(&p->K, 0, 0, m, column);
  measure_room(p, point, room);
  pg_multiply(m, column, room, room);
  pg_real total = pg_dot(m, column, room);
  pg_add(m, y, total > 0 ? -pg_dot(m, column, y) / total : 0, room, y);
  if (g->kernels.clip_dual && g->kernels.tie)
    g->kernels.clip_dual(g, y);
}

bool pg_has_equations(const pg_problem *p) {
  const pg_term *f = &p->terms[PG_OBJECTIVE];
  if (!f->on_x)
    return true;
  return pg_is_weighed(f) ? f->h->kernels.clip_dual != NULL : pg_is_box(f->h, pg_set_of(f));
}

static bool takes_any_y(const pg_problem *p, size_t row) {
  const pg_term *t = p->terms;
  while (t->on_x || row >= t->at + t->size)
    t++;
  const pg_function *h = t->h;
  for (row -= t->at; h->operands; row -= h->at)
    for (h = h->operands; row >= h->at + h->size;)
      h = h->next;
  return t->role != PG_IN_DOMAIN && !h->kernels.clip_dual;
}

const pg_block *pg_absorbing_block(const pg_problem *p) {
  const pg_stack *stack = p->K.stack;
  bool is_fit_x = p->K.a->layout == PG_IDENTITY && !p->K.means && p->far.count == 0;
  for (size_t k = stack && !p->K.columns ? stack->count : 0; k-- > 0;) {
    const pg_block *block = &stack->blocks[k];
    if (block->rows > 0 && block->map_count == 0 && !block->signs && (!block->of_fit || is_fit_x) &&
        takes_any_y(p, block->at))
      return block;
  }
  return NULL;
}

/* Conjugate gradients for the least change of y, in the metric of its room, that takes `violation`
 * out of the entries of K' y whose `metric` is not zero. */
static void cancel_violation(const pg_problem *p, const pg_point *point, pg_real *violation,
                             const pg_real *metric, pg_real *work, pg_arena scratch) {
  size_t m = p->m, n = p->n;
  pg_real *direction = work, *image = work + n, *change = pg_take(&scratch, m);
  pg_real *weights = pg_take(&scratch, m), *y = point->y, y_norm = pg_norm(m, y);
  pg_real last = PG_INF, least = PG_INF, before_run = PG_INF;
  measure_room(p, point, weights);
  pg_fill(n, 0, direction);
  for (long step = 0; !pg_is_rounding(p, violation, y_norm / REPAIR_MARGIN); step++) {
    pg_multiply(n, metric, violation, image);
    pg_real size = pg_dot(n, image, violation);
    least = pg_min(size, least);
    if (step % REPAIR_RUN == 0 && !(REPAIR_GAIN * least < before_run))
      return;
    before_run = step % REPAIR_RUN == 0 ? least : before_run;
    pg_add(n, image, size / last, direction, direction);
    pg_times(&p->K, direction, change);
    pg_multiply(m, weights, change, change);
    pg_transposed_times(&p->K, change, image);
    pg_real length = size / pg_dot(n, direction, image);
    if (!(length > 0 && length < PG_INF) || pg_must_stop(p->watch))
      return;
    pg_add(m, y, -length, change, y);
    for (size_t j = 0; j < n; j++)
      violation[j] -= metric[j] > 0 ? length * image[j] : 0;
    last = size;
  }
}

/* Gives a metric to the entries of s that are violated, and to those that nearly are. */
static void choose_equations(const pg_problem *p, const pg_point *point, const pg_real *violation,
                             pg_real *metric, pg_real *work) {
  pg_real worst = 0, *mirrored = work;
  for (size_t j = 0; j < p->n; j++) {
    metric[j] = violation[j] != 0 ? p->metric[j] : metric[j];
    worst = pg_max(pg_abs(violation[j]) / p->norms[j], worst);
  }
  if (p->terms[PG_OBJECTIVE].on_x)
    return;
  pg_scale(p->n, -1, point->s, point->s);
  pg_find_violation(p, point, mirrored, work + p->n);
  for (size_t j = 0; j < p->n; j++)
    if (mirrored[j] != 0 && pg_abs(mirrored[j]) <= NEAR_VIOLATIONS * worst * p->norms[j])
      metric[j] = p->metric[j];
}

size_t pg_repair_needs(size_t m, size_t n) {
  return pg_size_sum(pg_size_product(2, m), n);
}

void pg_repair_dual(const pg_problem *p, const pg_point *point, pg_real *work, pg_arena scratch) {
  const pg_block *absorber = pg_absorbing_block(p);
  pg_real *violation = work, *metric = pg_take(&scratch, p->n);
  size_t lead = pg_lead(&p->K);
  pg_fill(p->n, 0, metric);
  pg_copy(lead, p->metric, metric);
  for (int round = 0;; round++) {
    pg_transposed_times(&p->K, point->y, point->s);
    pg_find_violation(p, point, violation, work + p->n);
    if (round == REPAIR_ROUNDS || pg_is_rounding(p, violation, pg_norm(p->m, point->y)))
      return;
    if (absorber && round == 0) {
      pg_real *y = point->y + absorber->at;
      pg_add(absorber->rows, y, -1 / absorber->scale, violation + lead, y);
      continue;
    }
    choose_equations(p, point, violation, metric, work + p->n);
    cancel_violation(p, point, violation, metric, work + p->n, scratch);
    pg_clip_multipliers(p, point, work);
  }
}
