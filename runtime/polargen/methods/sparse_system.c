#include "polargen/methods/sparse_system.h"

#include "polargen/linear/entries.h"
#include "polargen/methods/dense_system.h"
#include "polargen/methods/sparse_solve.h"

#include <string.h>

enum { NOTHING_KNOWN, COST_KNOWN, FORM_KNOWN };

/* This lies in the workspace's integers as bytes, after the one that says how much of it holds. So
 * it is copied out for use. */
typedef struct sparse_memory {
  pg_pool pool;
  pg_minimum_degree *order_by_degree;
  uint64_t part; /* the digest of the one that the form is for */
  pg_sparse_form form;
  pg_real rival; /* the cost of that part's dense factor */
} sparse_memory;

static sparse_memory recall_memory(const pg_system *system) {
  sparse_memory memory;
  memcpy(&memory, system->sparse + 1, sizeof memory);
  return memory;
}

static void store_memory(const pg_system *system, const sparse_memory *memory, int known) {
  *system->sparse = known;
  memcpy(system->sparse + 1, memory, sizeof *memory);
}

void pg_forget_sparse_system(const pg_system *system) {
  if (system->sparse)
    *system->sparse = NOTHING_KNOWN;
}

/* FNV-1a, of the columns. Two parts that it confused would get a poor factor, and no worse. */
static uint64_t digest_of(const pg_problem *p) {
  uint64_t digest = 0xcbf29ce484222325U;
  for (size_t j = 0; p->K.columns && j < p->n; j++)
    digest = (digest ^ pg_index_in_whole(&p->K, j)) * 0x100000001b3U;
  return digest;
}

static bool fits_sizes(const pg_sparse_form *form, const pg_problem *p) {
  if (form->tall)
    return form->unknown_count == p->n;
  return form->unknown_count == pg_row_of_level(p, p->count) && (size_t)form->lines.count == p->n;
}

static bool is_known(const pg_system *system, const sparse_memory *memory, int wanted) {
  return *system->sparse >= wanted && memory->part == digest_of(system->p) &&
         (memory->form.cost == PG_INF || fits_sizes(&memory->form, system->p));
}

static sparse_memory study_part(const pg_system *system) {
  sparse_memory memory = recall_memory(system);
  memory.part = digest_of(system->p);
  memory.rival = pg_dense_factor_cost(system, system->p->n);
  pg_find_sparse_form(&memory.form, system->p, memory.order_by_degree, memory.pool);
  store_memory(system, &memory, FORM_KNOWN);
  return memory;
}

/* A dense factor that costs fewer first-order steps than this leaves too little to gain. */
enum { STEPS_IN_QUICK_FACTOR = 10 };

/* The time to study an entry of a line's square. */
enum { COST_OF_STUDY = 80 };

/* A stack is studied once. A plain problem is studied for each working set, and often in vain. */
static pg_real cost_of_study(const pg_problem *p) {
  if (p->K.stack && !p->K.columns)
    return 0;
  pg_real entries = (pg_real)pg_count_entries_of_a(&p->K);
  return COST_OF_STUDY * entries * entries / (pg_real)pg_more(p->m, p->n);
}

static pg_real cost_if_worth(const pg_system *system, pg_real dense_cost, pg_real worth) {
  const pg_problem *p = system->p;
  size_t dense_rows = pg_count_dense_rows(&p->K);
  if (!system->sparse || dense_rows == p->m || dense_rows >= p->n ||
      dense_cost < STEPS_IN_QUICK_FACTOR * pg_step_cost(p))
    return PG_INF;
  const sparse_memory memory = recall_memory(system);
  if (is_known(system, &memory, COST_KNOWN))
    return memory.form.cost;
  return cost_of_study(p) < worth ? study_part(system).form.cost : PG_INF;
}

/* For a mere estimate, a study may take the time of this many first-order steps. That admits lines
 * of up to about six entries. Longer ones mostly fill in, and then take some times as long to
 * study. For a factor, it may take the time of this many dense ones, as several steps will share
 * it. */
enum { STEPS_FOR_ESTIMATE = 25, FACTORS_FOR_STUDY = 2 };

static bool last_study_was_in_vain(const pg_system *system) {
  if (!system->sparse || *system->sparse == NOTHING_KNOWN || system->p->K.stack)
    return false;
  const sparse_memory memory = recall_memory(system);
  return memory.form.cost > memory.rival;
}

pg_real pg_sparse_factor_cost(const pg_system *system, pg_real dense_cost) {
  pg_real worth = pg_min(dense_cost, STEPS_FOR_ESTIMATE * pg_step_cost(system->p));
  return cost_if_worth(system, dense_cost, last_study_was_in_vain(system) ? 0 : worth);
}

bool pg_sparse_factor_fits(const pg_system *system) {
  return cost_if_worth(system, PG_INF, PG_INF) < PG_INF;
}

/* The dense factor may lie over the form. */
bool pg_choose_sparse_factor(pg_system *system, pg_real dense_cost) {
  system->is_sparse =
      cost_if_worth(system, dense_cost, FACTORS_FOR_STUDY * dense_cost) < dense_cost;
  if (!system->is_sparse && system->sparse && *system->sparse == FORM_KNOWN)
    *system->sparse = COST_KNOWN;
  return system->is_sparse;
}

bool pg_factor_sparsely(const pg_system *system) {
  sparse_memory memory = recall_memory(system);
  if (!is_known(system, &memory, FORM_KNOWN))
    memory = study_part(system);
  return memory.form.cost < PG_INF && pg_factor_sparse_form(&memory.form, system);
}

pg_real pg_solve_sparsely(pg_system *system, const pg_real *p, const pg_real *q, pg_real *u,
                          pg_real *w) {
  const sparse_memory memory = recall_memory(system);
  return pg_solve_sparse_form(&memory.form, system, p, q, u, w);
}

/* Up to this order the dense factor is always quick. */
enum { SMALL_ORDER = 48 };

/* By default a stack gets this many numbers, or this many for each row and column if that is more:
 * enough for the total variation of a large picture under a small blur. It never needs more than
 * dense arrays would, with the second figure for its vectors. */
enum { STACK_ROOM = 1 << 25, STACK_ROOM_PER_LINE = 64 };

/* The patterns take about half as many integers as there are numbers. */
enum { REALS_PER_INT = 2 };

void pg_take_sparse_system(pg_system *system, const pg_problem *whole, size_t limit,
                           pg_minimum_degree *order_by_degree, pg_arena *arena) {
  if (pg_fewer(whole->m, whole->n) <= SMALL_ORDER)
    return;
  size_t shared = system->dense.room, own = 0;
  if (limit == 0 && whole->K.stack) {
    size_t of_lines = pg_size_product(STACK_ROOM_PER_LINE, pg_size_sum(whole->m, whole->n));
    size_t most = pg_size_sum(pg_size_product(whole->m, whole->n), of_lines);
    own = pg_fewer(pg_more(of_lines, STACK_ROOM), most);
  }
  sparse_memory memory = {.order_by_degree = order_by_degree};
  memory.pool.real_count = pg_fewer(pg_more(shared, own), INT32_MAX - 1);
  memory.pool.int_count = memory.pool.real_count / REALS_PER_INT;
  memory.pool.reals = own > shared ? pg_take(arena, memory.pool.real_count) : system->dense.factor;
  memory.pool.ints = pg_take_ints(arena, memory.pool.int_count);
  system->sparse = pg_take_ints(arena, 2 + sizeof memory / sizeof(int));
  if (system->sparse)
    store_memory(system, &memory, NOTHING_KNOWN);
}
