#include "polargen/plan/working_set.h"

#include "polargen/base/vector.h"
#include "polargen/linear/widened.h"

/* A dense A that is too large for the cache gains nothing by being copied whole. */
enum { LARGEST_IDLE_COPY = 65536 };

/* A copy made by products must take under about a second. */
#define DEAREST_COPY PG_REAL(1e9)

/* A set may exceed its count by an eighth, which saves most rounds of the bisection. It has at
 * least a quarter more columns than those that are forced on it. */
enum { COUNT_OVER_EXCESS = 8, FORCED_OVER_FRESH = 4, MOST_BISECTIONS = 60 };

/* The scores spread over orders of magnitude, so the bisection comes down by this factor at first.
 */
#define FIRST_DESCENT 8

static const pg_term *f_of(const pg_problem *p) {
  return &p->terms[PG_OBJECTIVE];
}

static bool can_drop_columns(const pg_problem *whole) {
  return f_of(whole)->on_x && f_of(whole)->h->sparse;
}

void pg_take_working_set(pg_working_set *set, size_t limit, pg_arena *arena) {
  const pg_problem *whole = set->whole;
  const pg_function *f = f_of(whole)->h;
  bool drops = can_drop_columns(whole);
  size_t room = drops ? whole->n : 1;
  set->columns = pg_take_ints(arena, room);
  set->labels = pg_take_ints(arena, f->kernels.tie ? room : 0);
  set->weights = pg_take(arena, room);
  set->metric = pg_take(arena, room);
  set->norms = pg_take(arena, room);
  set->f.reals = pg_take(arena, drops ? f->real_count : 0);
  set->f.ints = pg_take_ints(arena, drops ? f->int_count : 0);
  set->pack_size = pg_fewer(pg_size_product(whole->m, whole->n), limit / 2);
  set->pack = pg_take(arena, set->pack_size);
}

#if PG_HAS_TURNS
const pg_matrix *pg_turned_matrix(pg_working_set *set) {
  const pg_matrix *a = set->whole->K.a;
  if (a->layout == PG_OPERATOR || a->layout == PG_IDENTITY ||
      pg_stored_entries(a) > set->turned.room)
    return NULL;
  if (set->turned.a.rows == 0) {
    pg_turn(&set->turned, a, set->pack + (set->pack_size - pg_stored_entries(a)));
    set->packed = 0;
    set->part.K.packed = NULL;
  }
  return &set->turned.a;
}
#endif

/* A copy pays if products with it are the quicker, and if making it is cheap beside a solve. */
static void pack_columns(pg_working_set *set) {
  pg_problem *part = &set->part;
  if (PG_HAS_WIDTH && part->K.a->width > 1) {
    if (!set->everything && pg_gather_columns(part->K.a, set->columns, set->count, set->pack,
                                              set->pack_size, &set->gathered))
      part->K.gathered = &set->gathered;
    return;
  }
  size_t entries = pg_size_product(part->m, part->n), room = set->pack_size;
  if (PG_HAS_TURNS && set->turned.a.rows > 0) {
    room -= pg_stored_entries(&set->turned.a);
    part->K.a = set->turned.a.layout == PG_CSC ? &set->turned.a : part->K.a;
  }
  pg_real cost = pg_product_cost(&part->K);
  bool is_cheap = pg_has_columns(&part->K) || cost * (pg_real)part->n < DEAREST_COPY;
  bool is_idle = set->everything && pg_is_dense(part->K.a) && entries > LARGEST_IDLE_COPY;
  is_idle = set->for_sweeps ? part->K.a->layout == PG_COL_MAJOR : is_idle;
  if (entries > room || (pg_real)entries > cost || !is_cheap || is_idle) {
    set->packed = 0;
    return;
  }
  for (; set->packed < part->n; set->packed++) {
    if (pg_must_stop(part->watch))
      return;
    pg_copy_column(&part->K, set->packed, 0, part->m, set->pack + set->packed * part->m);
  }
  part->K.packed = set->pack;
}

void pg_choose_whole(pg_working_set *set) {
  set->packed = set->everything ? set->packed : 0;
  set->everything = true;
  set->count = 0;
  set->part = *set->whole;
}

void pg_choose_all_columns(pg_working_set *set) {
  pg_choose_whole(set);
  pack_columns(set);
}

static void restrict_objective(pg_working_set *set) {
  const pg_function *whole = f_of(set->whole)->h;
  pg_function *f = &set->f;
  pg_error none;
  *f = (pg_function){
      .size = set->count, .params = whole->params, .reals = f->reals, .ints = f->ints};
  if (set->count == 0)
    return;
  if (PG_HAS_WIDTH)
    f->width = whole->width;
  whole->define(f);
  for (size_t k = 0, parts = pg_parts_of(whole); k < set->count / parts; k++) {
    size_t source = (size_t)set->columns[k * parts] / parts;
    if (whole->weights)
      set->weights[k] = whole->weights[whole->ranked ? k : source];
    if (whole->labels)
      set->labels[k] = whole->labels[source];
  }
  f->weights = whole->weights ? set->weights : NULL;
  f->labels = whole->labels ? set->labels : NULL;
  if (f->kernels.prepare)
    f->kernels.prepare(f, &none); /* the whole's data has passed */
}

static void build_part(pg_working_set *set) {
  const pg_problem *whole = set->whole;
  pg_problem *part = &set->part;
  *part = *whole;
  part->K.cols = part->n = pg_lead(&whole->K) + set->count;
  part->K.columns = set->columns;
  part->terms[PG_OBJECTIVE].h = &set->f;
  part->terms[PG_OBJECTIVE].size = set->count;
  part->metric = set->metric;
  part->norms = set->norms;
  for (size_t k = 0; k < part->n; k++) {
    size_t j = pg_index_in_whole(&part->K, k);
    part->metric[k] = whole->metric[j];
    part->norms[k] = whole->norms[j];
  }
  restrict_objective(set);
  pack_columns(set);
}

#if PG_HAS_WIDTH
/* The numbers of x that go with one column of A join and leave together, and so stay in order. */
static void share_best_scores(const pg_working_set *set, pg_real *score) {
  size_t width = set->whole->K.a->width;
  for (size_t first = 0; first < f_of(set->whole)->size; first += width) {
    pg_real best = score[first];
    for (size_t j = first; j < first + width; j++)
      best = pg_max(score[j], best);
    for (size_t j = first; j < first + width; j++)
      score[j] = best;
  }
}
#endif

/* Makes the set the columns whose score is over the threshold. The last column takes the place of
 * one that leaves, so that few are copied. The scores are destroyed. */
static void keep_above(pg_working_set *set, pg_real *score, pg_real threshold) {
  size_t m = set->whole->m, lead = pg_lead(&set->whole->K);
  bool packed = !set->everything && set->packed == lead + set->count;
  set->everything = false;
  if (set->for_sweeps && !packed && set->whole->K.a->layout == PG_CSC)
    set->count = 0; /* short columns are read much faster in the order that they are stored */
  if (PG_HAS_WIDTH && set->whole->K.a->width > 1) {
    share_best_scores(set, score);
    packed = false;
  }
  for (size_t k = set->count; k-- > 0;) {
    size_t j = (size_t)set->columns[k];
    if (!(score[j] > threshold)) {
      set->columns[k] = set->columns[--set->count];
      if (packed)
        pg_copy(m, set->pack + (lead + set->count) * m, set->pack + (lead + k) * m);
    }
    score[j] = 0;
  }
  set->packed = packed ? lead + set->count : 0;
  for (size_t j = 0; j < f_of(set->whole)->size; j++)
    if (score[j] > threshold)
      set->columns[set->count++] = (int)j;
  build_part(set);
}

/* How far each entry can go while f stays least. */
static void measure_freedom(const pg_function *f, pg_real *freedom, pg_arena scratch) {
  pg_real *side = pg_take(&scratch, f->size), *corner = pg_take(&scratch, f->size);
  pg_real *work = pg_take(&scratch, f->size);
  pg_fill(f->size, 0, freedom);
  for (int sign = -1; sign <= 1; sign += 2) {
    pg_fill(f->size, (pg_real)sign, side);
    pg_farthest_corner(f, PG_MINIMIZERS, side, corner, work);
    for (size_t j = 0; j < f->size; j++)
      freedom[j] += pg_abs(corner[j]);
  }
}

bool pg_choose_free_columns(pg_working_set *set, pg_arena scratch) {
  const pg_function *f = f_of(set->whole)->h;
  pg_real *freedom = pg_take(&scratch, set->whole->n);
  bool has_intercept = pg_lead(&set->whole->K) > 0;
  bool any = !f_of(set->whole)->on_x || !pg_is_box(f, PG_MINIMIZERS);
  if (!any) {
    measure_freedom(f, freedom, scratch);
    any = pg_largest(f->size, freedom) > 0;
  }
  if (any && !can_drop_columns(set->whole))
    pg_choose_all_columns(set);
  else if (any || has_intercept)
    keep_above(set, freedom, 0);
  return any || has_intercept;
}

bool pg_sample_columns(pg_working_set *set, size_t count, pg_arena scratch) {
  size_t n = f_of(set->whole)->size, spacing = pg_more(n / count, 1);
  pg_real *score = pg_take(&scratch, n);
  if (!can_drop_columns(set->whole))
    return false;
  for (size_t j = 0; j < n; j++)
    score[j] = j % spacing == 0 ? 1 : 0;
  keep_above(set, score, 0);
  return true;
}

#if PG_HAS_WIDTH
static void score_by_lengths(const pg_function *f, pg_real *score) {
  for (size_t first = 0; first < f->size; first += f->parts) {
    pg_real squares = 0;
    for (size_t j = first; j < first + f->parts; j++)
      squares += score[j] * score[j];
    for (size_t j = first; j < first + f->parts; j++)
      score[j] = pg_sqrt(squares);
  }
}
#endif

/* A column's score is the part of its reach s that a prox step from zero cannot absorb. */
static void score_columns(const pg_problem *whole, const pg_real *s, pg_real reach, pg_real *score,
                          pg_arena scratch) {
  const pg_function *f = f_of(whole)->h;
  const pg_real *metric = whole->metric + f_of(whole)->at;
  pg_real *from = pg_take(&scratch, f->size), *slope = pg_take(&scratch, f->size);
  PG_SIMD
  for (size_t j = 0; j < f->size; j++) {
    from[j] = reach * metric[j] * s[j];
    score[j] = 0;
  }
  f->kernels.prox(f, &(pg_prox){1, metric, from, score, slope});
  PG_SIMD
  for (size_t j = 0; j < f->size; j++)
    score[j] = pg_abs(score[j]) / metric[j];
  if (PG_HAS_WIDTH && f->parts > 1) /* so that a score does not depend on the run's direction */
    score_by_lengths(f, score);
  if (f->kernels.tie && !f->ranked)
    f->kernels.tie(f, score);
}

/* A threshold that about `count` scores exceed, by bisection. Equal scores stay together. */
static pg_real find_threshold(size_t n, const pg_real *score, size_t count, pg_real *finite) {
  size_t held = 0, forced = 0;
  for (size_t j = 0; j < n; j++) {
    finite[held] = score[j];
    held += score[j] > 0 && score[j] < PG_INF;
    forced += score[j] == PG_INF;
  }
  count = pg_more(count, forced + 1 + forced / FORCED_OVER_FRESH) - forced;
  pg_real below = 0, above = pg_largest(held, finite);
  for (int round = 0; round < MOST_BISECTIONS && held > count + count / COUNT_OVER_EXCESS;
       round++) {
    pg_real middle = below > 0 ? (below + above) / 2 : above / FIRST_DESCENT;
    size_t over = 0;
    for (size_t k = 0; k < held; k++)
      over += finite[k] > middle;
    *(over < count ? &above : &below) = middle;
    if (over >= count && over <= count + count / COUNT_OVER_EXCESS)
      break;
  }
  return below;
}

void pg_choose_columns(pg_working_set *set, const pg_point *point, size_t count, bool keep,
                       pg_real reach, pg_arena scratch) {
  const pg_problem *whole = set->whole;
  const pg_function *f = f_of(whole)->h;
  const pg_real *x = point->x + f_of(whole)->at;
  bool is_most = count > pg_most_of(f->size) && !(set->for_sweeps && (keep || whole->n > whole->m));
  if (!can_drop_columns(whole) || !pg_has_direct_f(whole) || is_most) {
    pg_choose_all_columns(set);
    return;
  }
  pg_real *score = pg_take(&scratch, f->size), *work = pg_take(&scratch, f->size);
  pg_real weight = f_of(whole)->role == PG_COST ? f_of(whole)->weight : point->xi[PG_OBJECTIVE];
  score_columns(whole, point->s + f_of(whole)->at, weight > 0 ? reach / weight : reach, score,
                scratch);
  if (f->kernels.clip_dual) { /* columns on which f is flat have equations that y must meet */
    pg_fill(f->size, 1, work);
    f->kernels.clip_dual(f, work);
    for (size_t j = 0; j < f->size; j++)
      score[j] = work[j] == 1 ? score[j] : PG_INF;
  }
  for (size_t j = 0; j < f->size; j++)
    score[j] = x[j] != 0 ? PG_INF : score[j];
  for (size_t k = 0; keep && k < set->count; k++)
    score[set->columns[k]] = PG_INF;
  if (PG_HAS_WIDTH && whole->K.a->width > 1)
    share_best_scores(set, score);
  keep_above(set, score, find_threshold(f->size, score, count, work));
  if (set->count == 0)
    pg_choose_all_columns(set);
}
