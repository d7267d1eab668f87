#include "polargen/linear/fronts.h"

#include "polargen/base/arena.h"

/* The elimination tree, in which a column's parent is the first row under its diagonal. */
typedef struct column_tree {
  const pg_lines *unknowns;
  int *order;
  int *parents, *counts; /* by place. A root's parent is -1, and a count includes the diagonal. */
  int *leads;            /* each element's first place */
  int *marks;
} column_tree;

/* Liu's algorithm. An element fills in as the edges from its first place alone would. The marks are
 * short cuts toward the root. */
static void find_parents(const column_tree *t) {
  const pg_lines *unknowns = t->unknowns;
  for (int element = 0; element < unknowns->width; element++)
    t->leads[element] = -1;
  for (int k = 0; k < unknowns->count; k++) {
    t->parents[k] = t->marks[k] = -1;
    for (int e = unknowns->starts[t->order[k]]; e < unknowns->starts[t->order[k] + 1]; e++) {
      int *lead = &t->leads[unknowns->indices[e]];
      *lead = *lead < 0 ? k : *lead;
      for (int j = *lead, above; j >= 0 && j < k; j = above) {
        above = t->marks[j];
        t->marks[j] = k;
        t->parents[j] = above < 0 ? k : t->parents[j];
      }
    }
  }
}

/* Makes each subtree a run of places. `ends` is where a column's next child is to end. */
static void put_in_postorder(const column_tree *t) {
  int n = t->unknowns->count, end_of_roots = n, *sizes = t->counts, *ends = t->marks;
  for (int j = 0; j < n; j++)
    sizes[j] = 1;
  for (int j = 0; j < n; j++)
    if (t->parents[j] >= 0)
      sizes[t->parents[j]] += sizes[j];
  for (int j = n; j-- > 0;) {
    int *end = t->parents[j] < 0 ? &end_of_roots : &ends[t->parents[j]];
    ends[j] = *end - 1;
    *end -= sizes[j];
    sizes[j] = ends[j];
  }
  for (int j = 0; j < n; j++)
    ends[sizes[j]] = t->order[j];
  for (int j = 0; j < n; j++)
    t->order[j] = ends[j];
}

/* Row k has an entry in each column on the way up from its elements' first places. */
static bool count_columns(const column_tree *t, size_t most) {
  const pg_lines *unknowns = t->unknowns;
  size_t total = 0;
  for (int k = 0; k < unknowns->count && total <= most; k++) {
    t->marks[k] = k;
    t->counts[k] = 1;
    for (int e = unknowns->starts[t->order[k]]; e < unknowns->starts[t->order[k] + 1]; e++)
      for (int j = t->leads[unknowns->indices[e]]; t->marks[j] != k; j = t->parents[j]) {
        t->marks[j] = k;
        t->counts[j]++;
        total++;
      }
  }
  return total <= most;
}

/* A front costs more to set up than a few zeros do. So it takes this many pivots in any case, then
 * up to the second count while the first share of it is zeros, and after that the second share. */
enum { FEW_PIVOTS = 4, SOME_PIVOTS = 16 };
#define ZEROS_IF_SMALL PG_REAL(0.3)
#define ZEROS_IF_LARGE PG_REAL(0.08)

/* Whether column j joins the front that starts at `first`, and has this many true entries. */
static bool joins_front(const column_tree *t, int first, int j, pg_real entries) {
  if (t->parents[j - 1] != j)
    return false;
  int pivots = j - first + 1;
  if (pivots <= FEW_PIVOTS || t->counts[j] == t->counts[j - 1] - 1)
    return true;
  pg_real stored = (pg_real)pivots * ((pg_real)t->counts[j] + (pg_real)(pivots - 1) / 2);
  pg_real zeros = stored - entries - (pg_real)t->counts[j];
  return zeros <= stored * (pivots <= SOME_PIVOTS ? ZEROS_IF_SMALL : ZEROS_IF_LARGE);
}

/* Leaves each column's front in the marks, and returns how many there are. */
static int gather_columns(const column_tree *t) {
  int count = 0, first = 0;
  pg_real entries = 0;
  for (int j = 0; j < t->unknowns->count; j++) {
    if (j == 0 || !joins_front(t, first, j, entries)) {
      first = j;
      entries = 0;
      count++;
    }
    entries += (pg_real)t->counts[j];
    t->marks[j] = count - 1;
  }
  return count;
}

static int parent_front(const pg_fronts *fronts, const column_tree *t, int f) {
  int above = t->parents[fronts->firsts[f + 1] - 1];
  return above < 0 ? -1 : t->marks[above];
}

/* Returns the count of all fronts' rows, which is at most that of the factor's entries. */
static size_t measure_fronts(pg_fronts *fronts, const column_tree *t) {
  size_t rows = 0;
  for (int j = 0; j < t->unknowns->count; j++)
    fronts->firsts[t->marks[j] + 1] = j + 1;
  for (int f = 0; f < fronts->rows.count; f++) {
    size_t pivots = pg_pivots_of(fronts, f);
    size_t size = pivots - 1 + (size_t)t->counts[fronts->firsts[f + 1] - 1];
    pg_real p = (pg_real)pivots, rest = (pg_real)(size - pivots);
    rows = pg_fewer(rows + size, INT32_MAX);
    fronts->rows.starts[f + 1] = (int)rows;
    fronts->entries = pg_size_sum(fronts->entries, pg_size_product(size, pivots));
    fronts->widest = pg_more(fronts->widest, size);
    fronts->multiplications += p * (p * p / 3 + rest * (p + rest)) / 2;
    int parent = parent_front(fronts, t, f);
    if (parent >= 0) {
      fronts->sibling[f] = fronts->last_child[parent];
      fronts->last_child[parent] = f;
    }
  }
  return rows;
}

/* The walk of count_columns, by fronts. `ends` says how far each front's list has got. */
static void list_front_rows(const pg_fronts *fronts, const column_tree *t, int *ends) {
  const pg_lines *unknowns = t->unknowns;
  int *rows = fronts->rows.indices;
  for (int f = 0; f < fronts->rows.count; f++) {
    ends[f] = fronts->rows.starts[f];
    for (int j = fronts->firsts[f]; j < fronts->firsts[f + 1]; j++)
      rows[ends[f]++] = j;
  }
  for (int k = 0; k < unknowns->count; k++)
    for (int e = unknowns->starts[t->order[k]]; e < unknowns->starts[t->order[k] + 1]; e++)
      for (int f = t->marks[t->leads[unknowns->indices[e]]];
           f != t->marks[k] && rows[ends[f] - 1] != k; f = parent_front(fronts, t, f))
        rows[ends[f]++] = k;
}

/* Even and odd generations have a stack each, so that a front never lies over its children. */
static void place_updates(pg_fronts *fronts, const column_tree *t, int *is_odd) {
  size_t tops[2] = {0, 0}, peaks[2] = {0, 0};
  for (int f = fronts->rows.count; f-- > 0;) {
    int parent = parent_front(fronts, t, f);
    is_odd[f] = parent >= 0 && !is_odd[parent];
  }
  for (int f = 0; f < fronts->rows.count; f++) {
    size_t rest = pg_rest_of(fronts, f), *top = &tops[is_odd[f]];
    fronts->update_at[f] = (int)*top;
    *top = pg_fewer(pg_size_sum(*top, pg_size_product(rest, rest)), INT32_MAX);
    peaks[is_odd[f]] = pg_more(peaks[is_odd[f]], *top);
    for (int child = fronts->last_child[f]; child >= 0; child = fronts->sibling[child])
      tops[!is_odd[f]] = (size_t)fronts->update_at[child];
  }
  fronts->stack_size = peaks[0] + peaks[1];
  for (int f = 0; f < fronts->rows.count && fronts->stack_size < INT32_MAX; f++)
    fronts->update_at[f] += is_odd[f] ? (int)peaks[0] : 0;
}

/* Sorts the elements by their first places, with the counts as room. */
static void share_out_elements(const pg_fronts *fronts, const column_tree *t) {
  const pg_lines *owned = &fronts->owned;
  int *starts = t->counts, total = 0;
  for (int j = 0; j < t->unknowns->count; j++)
    starts[j] = 0;
  for (int element = 0; element < owned->width; element++)
    starts[t->leads[element]]++;
  for (int j = 0; j < t->unknowns->count; j++) {
    total += starts[j];
    starts[j] = owned->starts[t->marks[j] + 1] = total;
  }
  for (int element = owned->width; element-- > 0;)
    owned->indices[--starts[t->leads[element]]] = element;
}

static bool build_fronts(pg_fronts *fronts, const column_tree *t, pg_pool *pool) {
  size_t count = (size_t)gather_columns(t);
  fronts->rows = (pg_lines){.count = (int)count, .width = t->unknowns->count};
  fronts->owned = (pg_lines){.count = (int)count, .width = t->unknowns->width};
  int **zeroed[] = {&fronts->firsts, &fronts->rows.starts, &fronts->owned.starts,
                    &fronts->update_at};
  for (size_t k = 0; k < sizeof zeroed / sizeof *zeroed; k++)
    *zeroed[k] = pg_draw_filled(pool, count + 1, 0);
  fronts->last_child = pg_draw_filled(pool, count, -1);
  fronts->sibling = pg_draw_filled(pool, count, -1);
  fronts->owned.indices = pg_draw_ints(pool, (size_t)fronts->owned.width);
  if (pool->is_spent)
    return false;
  fronts->rows.indices = pg_draw_ints(pool, measure_fronts(fronts, t));
  if (pool->is_spent)
    return false;
  list_front_rows(fronts, t, t->counts);
  place_updates(fronts, t, t->counts);
  share_out_elements(fronts, t);
  return pg_transpose_lines(t->unknowns, t->order, &fronts->elements, pool);
}

bool pg_plan_fronts(pg_fronts *fronts, const pg_lines *unknowns, int *order, size_t most,
                    pg_pool *pool) {
  size_t n = (size_t)unknowns->count;
  column_tree t = {.unknowns = unknowns, .order = order, .parents = pg_draw_ints(pool, n)};
  t.counts = pg_draw_ints(pool, n);
  t.marks = pg_draw_ints(pool, n);
  t.leads = pg_draw_ints(pool, (size_t)unknowns->width);
  *fronts = (pg_fronts){.order = order};
  if (pool->is_spent)
    return false;
  find_parents(&t);
  put_in_postorder(&t);
  find_parents(&t);
  return count_columns(&t, most) && build_fronts(fronts, &t, pool);
}
