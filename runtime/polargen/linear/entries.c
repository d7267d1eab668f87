#include "polargen/linear/entries.h"

/* A K without a stack is one block. */
static size_t count_blocks(const pg_operator *k) {
  return k->stack ? k->stack->count : 1;
}

static pg_block nth_block(const pg_operator *k, size_t b) {
  if (k->stack)
    return k->stack->blocks[b];
  return (pg_block){.rows = k->rows, .of_fit = true, .signs = k->signs, .scale = 1};
}

static bool is_compressed(const pg_matrix *a) {
  return a->layout == PG_CSR || a->layout == PG_CSC;
}

/* A row's entries are found along every path through the chain, so the chain must be short. */
enum { MOST_LINKS = 4 };

static bool has_sparse_rows(const pg_operator *k, const pg_block *block) {
  bool is_sparse = !block->of_fit || is_compressed(k->a) || k->a->layout == PG_IDENTITY;
  for (size_t l = 0; l < block->map_count; l++) {
    const pg_map *map = &block->maps[l];
    is_sparse = is_sparse && (map->stencil.entry || is_compressed(&map->matrix) ||
                              map->matrix.layout == PG_IDENTITY);
  }
  return is_sparse && block->map_count < MOST_LINKS;
}

size_t pg_count_dense_rows(const pg_operator *k) {
  size_t count = 0;
  for (size_t b = 0; b < count_blocks(k); b++) {
    pg_block block = nth_block(k, b);
    count += has_sparse_rows(k, &block) ? 0 : block.rows;
  }
  return count;
}

size_t pg_count_entries_of_a(const pg_operator *k) {
  const pg_matrix *a = k->a;
  if (a->layout != PG_CSC)
    return a->layout == PG_CSR ? (size_t)(a->starts[a->rows] - a->starts[0]) : 0;
  size_t count = 0;
  for (size_t j = pg_lead(k); j < k->cols; j++) {
    size_t source = pg_index_in_whole(k, j) - pg_lead(k);
    count += (size_t)(a->starts[source + 1] - a->starts[source]);
  }
  return count;
}

/* ---- The links of a chain, by rows ---- */

/* Copies the stored lines, with only those columns whose place is not negative. Without `lines`'
 * arrays it only counts. */
static size_t copy_compressed(const pg_matrix *a, const int *places, const pg_lines *lines) {
  bool by_columns = a->layout == PG_CSC;
  size_t count = 0;
  for (int k = 0; k < lines->count; k++) {
    bool is_out = places && by_columns && places[k] < 0;
    for (int64_t e = a->starts[k]; e < a->starts[k + 1] && !is_out; e++) {
      if (places && !by_columns && places[a->indices[e]] < 0)
        continue;
      if (lines->starts) {
        lines->indices[count] = a->indices[e];
        lines->values[count] = a->values[e];
      }
      count++;
    }
    if (lines->starts)
      lines->starts[k + 1] = (int)count;
  }
  return count;
}

static bool draw_lines(pg_lines *lines, size_t entries, pg_pool *pool) {
  lines->starts = pg_draw_filled(pool, (size_t)lines->count + 1, 0);
  lines->indices = pg_draw_ints(pool, entries);
  lines->values = pg_draw(pool, entries);
  return !pool->is_spent;
}

static bool list_compressed(const pg_matrix *a, const int *places, pg_lines *rows, pg_pool *pool) {
  bool by_columns = a->layout == PG_CSC;
  pg_lines stored = {.count = (int)(by_columns ? a->cols : a->rows),
                     .width = (int)(by_columns ? a->rows : a->cols)};
  if (!draw_lines(&stored, copy_compressed(a, places, &stored), pool))
    return false;
  copy_compressed(a, places, &stored);
  *rows = stored;
  return !by_columns || pg_transpose_lines(&stored, NULL, rows, pool);
}

static bool list_stencil(const pg_map *map, pg_lines *rows, pg_pool *pool) {
  size_t length = map->stencil.length, e = 0;
  *rows = (pg_lines){.count = (int)map->matrix.rows, .width = (int)map->matrix.cols};
  if (length > pool->real_count / map->matrix.rows ||
      !draw_lines(rows, map->matrix.rows * length, pool))
    return false;
  for (size_t i = 0; i < map->matrix.rows; i++) {
    for (size_t k = 0; k < length; k++, e++)
      rows->indices[e] = (int)map->stencil.entry(map, i, k, &rows->values[e]);
    rows->starts[i + 1] = (int)e;
  }
  return true;
}

/* ---- Their product ---- */

typedef struct row_builder {
  pg_lines links[MOST_LINKS], *rows;
  int link_count;
  const int *places; /* in K, of each column of A, or -1 */
  int *latest;       /* for each column of K, the last entry that it was given */
  int first, end;    /* the entries of this row */
  size_t paths_left; /* which bounds both the time and the entries */
} row_builder;

static void add_entry(row_builder *b, int i, pg_real weight) {
  int column = b->places[i];
  if (column < 0)
    return;
  b->paths_left--;
  if (b->latest[column] < b->first) {
    b->latest[column] = b->end++;
    b->rows->indices[b->latest[column]] = column;
    b->rows->values[b->latest[column]] = 0;
  }
  b->rows->values[b->latest[column]] += weight;
}

/* The entries of one link's row that are still to be followed. */
typedef struct path_step {
  int next, end;
  pg_real weight;
} path_step;

/* Adds `weight` times row i of the product of the links, by every path through them. */
static void add_paths(row_builder *b, int i, pg_real weight) {
  path_step steps[MOST_LINKS];
  int depth = b->link_count; /* i is a row of the product of so many */
  while (b->paths_left > 0) {
    if (weight != 0 && depth > 0) {
      depth--;
      steps[depth] = (path_step){b->links[depth].starts[i], b->links[depth].starts[i + 1], weight};
    } else if (weight != 0) {
      add_entry(b, i, weight);
    }
    while (depth < b->link_count && steps[depth].next == steps[depth].end)
      depth++;
    if (depth == b->link_count)
      return;
    int e = steps[depth].next++;
    i = b->links[depth].indices[e];
    weight = steps[depth].weight * b->links[depth].values[e];
  }
}

static bool add_link(row_builder *b, const pg_matrix *a, const pg_map *map, pg_pool *pool) {
  if (a->layout == PG_IDENTITY)
    return true;
  const int *places = b->link_count == 0 ? b->places : NULL;
  pg_lines *link = &b->links[b->link_count++];
  return map && map->stencil.entry ? list_stencil(map, link, pool)
                                   : list_compressed(a, places, link, pool);
}

static bool list_block(row_builder *b, const pg_operator *k, const pg_block *block,
                       pg_pool scratch) {
  b->link_count = 0;
  bool fits = !block->of_fit || add_link(b, k->a, NULL, &scratch);
  for (size_t l = 0; l < block->map_count; l++)
    fits = fits && add_link(b, &block->maps[l].matrix, &block->maps[l], &scratch);
  size_t room = pg_fewer(scratch.real_count, scratch.int_count);
  b->paths_left = fits && room > (size_t)b->end ? room - (size_t)b->end : 0;
  for (size_t i = 0; i < block->rows; i++) {
    b->first = b->end;
    add_paths(b, (int)i, block->scale * (block->signs ? block->signs[i] : 1));
    b->rows->starts[block->at + i + 1] = b->end;
  }
  return b->paths_left > 0;
}

bool pg_list_sparse_rows(const pg_operator *k, pg_lines *rows, int *is_dense, pg_pool *pool) {
  *rows = (pg_lines){(int)k->rows, (int)k->cols, NULL, pool->ints, pool->reals};
  rows->starts = pg_draw_filled(pool, k->rows + 1, 0);
  pg_pool scratch = *pool;
  int *places = pg_draw_filled(&scratch, k->a->cols, -1);
  row_builder builder = {.rows = rows, .places = places};
  builder.latest = pg_draw_filled(&scratch, k->cols, -1);
  if (scratch.is_spent)
    return false;
  for (size_t j = pg_lead(k); j < k->cols; j++)
    places[pg_index_in_whole(k, j) - pg_lead(k)] = (int)j;
  for (size_t b = 0; b < count_blocks(k); b++) {
    pg_block block = nth_block(k, b);
    bool is_sparse = has_sparse_rows(k, &block);
    for (size_t i = block.at; i < block.at + block.rows; i++) {
      is_dense[i] = !is_sparse;
      rows->starts[i + 1] = builder.end;
    }
    if (is_sparse && block.rows > 0 && !list_block(&builder, k, &block, scratch))
      return false;
  }
  pg_keep_lines(pool, rows);
  return true;
}

/* ---- Dense rows, and pictures ---- */

static pg_block block_of_row(const pg_operator *k, size_t i) {
  pg_block block = nth_block(k, 0);
  for (size_t b = 1; i >= block.at + block.rows; b++)
    block = nth_block(k, b);
  return block;
}

bool pg_is_stored_row(const pg_operator *k, size_t i) {
  pg_block block = block_of_row(k, i);
  return block.of_fit && block.map_count == 0 && pg_is_dense(k->a);
}

void pg_copy_stored_row(const pg_operator *k, size_t i, pg_real *to) {
  pg_block block = block_of_row(k, i);
  size_t row = i - block.at, lead = pg_lead(k);
  bool by_rows = k->a->layout == PG_ROW_MAJOR;
  size_t step = by_rows ? 1 : k->a->stride;
  const pg_real *values = k->a->values + (by_rows ? row * k->a->stride : row);
  pg_real scale = block.scale * (block.signs ? block.signs[row] : 1);
  if (lead > 0)
    to[0] = scale;
  for (size_t j = lead; j < k->cols; j++) {
    size_t source = pg_index_in_whole(k, j) - lead;
    to[j] = scale * (values[source * step] - (k->means ? k->means[source] : 0));
  }
}

const size_t *pg_picture_of(const pg_operator *k) {
  for (size_t b = 0; b < count_blocks(k) && !k->columns; b++) {
    pg_block block = nth_block(k, b);
    if (block.map_count > 0 && block.maps->stencil.is_of_picture &&
        block.maps->shape[0] * block.maps->shape[1] == k->a->cols)
      return block.maps->shape;
  }
  return NULL;
}
