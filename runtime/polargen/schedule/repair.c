#include "polargen/schedule/repair.h"

/* Clipping y may spoil what a round has mended, so there are a few. Each aims this many times under
 * what counts as rounding. Its conjugate gradients go on for as long as each run of steps takes the
 * squared residual down by the last factor. */
enum { REPAIR_ROUNDS = 4, REPAIR_MARGIN = 100, REPAIR_RUN = 50, REPAIR_GAIN = 4 };

#if PG_HAS_STACK
static bool takes_any_y(const pg_problem *p, const pg_block *block) {
  const pg_term *t = p->terms;
  while (t->on_x || block->at >= t->at + t->size)
    t++;
  return t->role != PG_IN_DOMAIN && !block->h->kernels.clip_dual;
}

/* A block of K that is a multiple of the identity, and whose y may be anything; or NULL. It makes a
 * repair exact, and as cheap as a product. */
static const pg_block *absorbing_block(const pg_problem *p) {
  const pg_stack *stack = p->K.stack;
  bool is_fit_x = p->K.a->layout == PG_IDENTITY && !p->K.means && p->far.count == 0;
  for (size_t k = stack && !p->K.columns ? stack->count : 0; k-- > 0;) {
    const pg_block *block = &stack->blocks[k];
    if (block->rows > 0 && block->map_count == 0 && !block->signs && (!block->of_fit || is_fit_x) &&
        takes_any_y(p, block))
      return block;
  }
  return NULL;
}

/* An entry of s that is on the right side by less than this many of the worst violations is held
 * there, since a repair could push it over. */
#define NEAR_VIOLATIONS 4

static void hold_near_violations(const pg_problem *p, const pg_point *point,
                                 const pg_real *violation, pg_real *metric, pg_real *work) {
  pg_real worst = 0, *mirrored = work;
  for (size_t j = 0; j < p->n; j++)
    worst = pg_max(pg_abs(violation[j]) / p->norms[j], worst);
  pg_scale(p->n, -1, point->s, point->s);
  pg_find_violation(p, point, mirrored, work + p->n);
  for (size_t j = 0; j < p->n; j++)
    if (mirrored[j] != 0 && pg_abs(mirrored[j]) <= NEAR_VIOLATIONS * worst * p->norms[j])
      metric[j] = p->metric[j];
}
#endif

bool pg_wants_repair(const pg_problem *p, bool is_close) {
  const pg_term *f = &p->terms[PG_OBJECTIVE];
  if (PG_HAS_STACK && !f->on_x)
    return is_close || absorbing_block(p);
  return is_close &&
         (pg_is_weighed(f) ? f->h->kernels.clip_dual != NULL : pg_is_box(f->h, pg_set_of(f)));
}

/* Conjugate gradients for the least change of y, in the metric of its room, that takes `violation`
 * out of the entries of K' y whose `metric` is not zero. */
static void cancel_violation(const pg_problem *p, const pg_point *point, pg_real *violation,
                             const pg_real *metric, pg_real *work, pg_arena scratch) {
  size_t m = p->m, n = p->n;
  pg_real *direction = work, *image = work + n, *change = pg_take(&scratch, m);
  pg_real *weights = pg_take(&scratch, m), *y = point->y, y_norm = pg_norm(m, y);
  pg_real last = PG_INF, least = PG_INF, before_run = PG_INF;
  pg_measure_room(p, point, weights);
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

void pg_repair_dual(const pg_problem *p, const pg_point *point, pg_real *work, pg_arena scratch) {
  pg_real *violation = work, *metric = pg_take(&scratch, p->n);
  pg_fill(p->n, 0, metric);
  pg_copy(pg_lead(&p->K), p->metric, metric);
  for (int round = 0;; round++) {
    pg_transposed_times(&p->K, point->y, point->s);
    pg_find_violation(p, point, violation, work + p->n);
    if (round == REPAIR_ROUNDS || pg_is_rounding(p, violation, pg_norm(p->m, point->y)))
      return;
    if (PG_HAS_STACK && round == 0 && absorbing_block(p)) {
      const pg_block *block = absorbing_block(p);
      pg_real *y = point->y + block->at;
      pg_add(block->rows, y, -1 / block->scale, violation + pg_lead(&p->K), y);
      continue;
    }
    for (size_t j = 0; j < p->n; j++)
      metric[j] = violation[j] != 0 ? p->metric[j] : metric[j];
    if (PG_HAS_STACK && !p->terms[PG_OBJECTIVE].on_x)
      hold_near_violations(p, point, violation, metric, work + p->n);
    cancel_violation(p, point, violation, metric, work + p->n, scratch);
    pg_clip_multipliers(p, point, work);
  }
}
